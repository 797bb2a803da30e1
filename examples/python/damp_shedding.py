"""A controller stops a cylinder from shedding at Re 60. It spins it against the swing of its wake.

It prints the lift's amplitude in every ten units of time, and takes about half a minute.
"""
import vortlet

GAIN, PROBE, SWITCH_ON = 2.5, (1, 0), 60

cylinder = vortlet.Body(vortlet.circle(0.5)).moving()  # It is at rest, but may be given a motion.
sim = vortlet.Simulation(spacing=0.08, viscosity=1 / 60, bodies=[cylinder], stream=(1, 0),
                         coarsening=0.08)
lifts: list[float] = []


def control(now: vortlet.Simulation) -> None:
    lifts.append(2 * now.loads().force[1])
    if now.time > SWITCH_ON:
        now.set_motion(0, spin=-GAIN * now.velocity_at(PROBE)[1])


for end in range(10, 121, 10):
    lifts.clear()
    sim.advance_to(end, control)
    print(f"t = {end:3}: {(max(lifts) - min(lifts)) / 2:.4f}", "with control" * (end > SWITCH_ON))
