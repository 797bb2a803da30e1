"""The Python package, against simulate and closed forms."""
import ast
import os
import pickle
import re
import signal
import sys
import threading
from pathlib import Path

import numpy as np
from programs import BUILD, PLOT, ProgramTest, main

sys.path.insert(0, str(BUILD / "python"))
import vortlet  # noqa: E402

CYLINDER = vortlet.Body(vortlet.circle(0.5))


def vortex(**more):
    return vortlet.Simulation([0], [0], [1], **{"spacing": 0.05, "viscosity": 0.02, **more})


class Simulations(ProgramTest):
    def assert_same_particles(self, sim, *arguments):
        self.simulate(*arguments, "--end-time", 0.1, "--output", "out.csv")
        sim.advance_to(0.1)
        table = self.table("out.csv")
        for name in "x", "y", "gamma":
            np.testing.assert_array_equal(getattr(sim, name), table[name])
        return table

    def test_free_flows_have_the_bits_of_simulate(self):
        flow = self.write_particles([[0, 0, 1]]), "--spacing", 0.05, "--viscosity", 0.02
        self.assert_same_particles(vortex(), *flow)
        self.assert_same_particles(vortex(scheme="accurate", integrator="imex"), *flow,
                                   "--scheme", "accurate", "--integrator", "imex")
        self.assert_same_particles(vortex(period=(1, np.inf)), *flow, "--periodic-x", 1)
        (self.folder / "in.csv").write_text("x,y,gamma,temperature\n0,0,1,30\n")
        hot = vortex(diffusivity=0.03, temperature=[30], buoyancy=(0, 1))
        table = self.assert_same_particles(hot, *flow, "--diffusivity", 0.03, "--buoyancy", "0,1")
        np.testing.assert_array_equal(hot.heat, table["heat"])

    def test_a_hot_body_with_a_jet_in_a_channel_has_the_bits_of_simulate(self):
        body = vortlet.Body(vortlet.circle(0.3).moved((1, 1))).with_temperature(1)
        sim = vortlet.Simulation(
            spacing=0.08, viscosity=0.02, diffusivity=0.02,
            bodies=[body.with_wall_velocity(vortlet.jet(body, (1.3, 1), 0.3, 0.5)),
                    vortlet.channel(3, 2, 1)])
        self.assert_same_particles(
            sim, "--body", "circle:0.3 at=1,1 temperature=1 jet=0.3,0,0.3,0.5", "--channel", "3,2",
            "--inflow", "parabolic:1", "--spacing", 0.08, "--viscosity", 0.02,
            "--diffusivity", 0.02, "--forces", "f.csv", "--wall", "w.csv", "--probe", "2,1",
            "--probes", "p.csv")
        forces, wall, probe = self.table("f.csv")[-1], self.table("w.csv"), self.table("p.csv")[-1]
        self.assertEqual(sim.loads(0).friction_force[0], forces["friction_fx_0"])
        self.assertEqual(sim.heat_from(0), (forces["heat_0"], forces["heat_given_0"]))
        np.testing.assert_array_equal(sim.wall_values().vorticity, wall["vorticity"])
        np.testing.assert_array_equal(sim.wall_heat().flux, wall["heat_flux"])
        self.assertEqual(sim.velocity_at((2, 1))[0], probe["u_0"])
        self.assertEqual(sim.pressure_at([[(2, 1)]]).tolist(), [[probe["pressure_0"]]])
        self.assertEqual(sim.in_fluid([(1, 1), (2, 1)]).tolist(), [False, True])

    def test_checkpoints_pass_from_simulate_to_python(self):
        flow = ("--body", "circle:0.5 density=2 free=y spring=0,3", "--stream", "1,1", "--spacing",
                0.1, "--viscosity", 0.02, "--integrator", "ssprk3")
        self.simulate(*flow, "--end-time", 0.05, "--checkpoint", "half")
        body = CYLINDER.released(2 * CYLINDER.outline.area, free=["y"], stiffness=(0, 3, 0))
        vortlet.Simulation.resume(self.folder / "half", bodies=[body]).write_checkpoint(
            self.folder / "again")
        sim = vortlet.Simulation.resume(self.folder / "again", bodies=[body])
        self.assert_same_particles(sim, "--resume", "half")
        self.assertGreater(sim.body_state().position[1], 0)

    def test_arrays_outlast_steps_and_their_simulation(self):
        sim = vortex()
        sim.advance_to(0.1)
        gamma, before = sim.gamma, sim.gamma.tolist()
        sim.advance_to(0.5)
        self.assertAlmostEqual(np.sum(sim.gamma * (sim.x**2 + sim.y**2)), 0.04, delta=1e-4)
        del sim
        self.assertEqual(gamma.tolist(), before)
        with self.assertRaises(ValueError):
            gamma[0] = 1

    def test_other_threads_run_during_a_step_and_wait_to_use_it(self):
        begun, sim, times = threading.Event(), vortex(spacing=0.01), []
        other = threading.Thread(target=lambda: begun.wait() and times.append(sim.time))
        other.start()
        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(1000)  # Only a call that releases the GIL lets the other thread run.
        begun.set()
        sim.advance_to(5, lambda _: not times)
        other.join()
        self.assertLess(times[0], 5)

    def test_ctrl_c_stops_a_run_that_can_then_go_on(self):
        sim = vortex(max_time_step=1e-3)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        with self.assertRaises(KeyboardInterrupt):
            threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT)).start()
            sim.advance_to(1e6)
        steps = sim.steps
        sim.advance_to(1e6, lambda now: np.less(now.steps, steps + 2))
        self.assertEqual(sim.steps, steps + 2)

    def test_a_controller_sets_a_spin_and_a_jet(self):
        slot = vortlet.jet(CYLINDER, (0.5, 0), 0.4)
        body = CYLINDER.moving().with_wall_velocity(1e-3 * slot)
        runs = [vortlet.Simulation(spacing=0.1, viscosity=0.02, bodies=[body]) for _ in range(2)]
        runs[0].set_motion(0, spin=2)
        runs[0].set_wall_velocity(0, slot - (-slot))
        runs[1].set_motion(0, lambda time: (0, 0, 2))
        runs[1].set_wall_velocity(0, lambda time, place: 2 * np.array(slot(time, place)))
        for sim in runs:
            sim.advance_to(0.05)
        np.testing.assert_array_equal(runs[0].gamma, runs[1].gamma)
        self.assertAlmostEqual(runs[0].body_state().angle, 0.1)
        self.assertAlmostEqual(runs[0].velocity_at((0, 50))[1], 0.8 / (100 * np.pi), delta=3e-5)

    def test_errors_are_those_of_python_and_lose_nothing(self):
        sim = vortex()
        for call, kind in (
                (lambda: vortex(spacing=-1), ValueError), (lambda: vortex(scheme="?"), ValueError),
                (lambda: vortex(stream=3), TypeError),
                (lambda: vortex(temperature=[1]), ValueError),
                (lambda: vortex(bodies=[CYLINDER]), vortlet.ParticleError),
                (lambda: vortex(max_particles=3).advance_to(1), vortlet.RunError),
                (lambda: vortex(stream_at=lambda time: 1 / 0).advance_to(1), ZeroDivisionError),
                (lambda: vortex(stream_at=lambda time: None).advance_to(1), TypeError),
                (lambda: sim.add_particles([1, 2], [1], [1]), vortlet.ParameterError),
                (lambda: sim.add_particles([1], [1], [1, 2]), vortlet.ParameterError),
                (lambda: sim.add_particles([np.nan], [1], [1]), vortlet.ParticleError),
                (lambda: sim.add_particles([1j], [1], [1]), TypeError),
                (lambda: sim.advance_to(-1), ValueError), (lambda: sim.loads(0), ValueError),
                (lambda: sim.advance_to(np.nan), ValueError), (lambda: sim.heat, ValueError),
                (lambda: sim.velocity_at([1, 2, 3]), ValueError),
                (lambda: sim.set_motion(0, spin=1), vortlet.Error),
                (lambda: vortlet.Simulation.resume(self.folder / "none"), OSError)):
            with self.assertRaises(kind) as caught:
                call()
            self.assertIsInstance(pickle.loads(pickle.dumps(caught.exception)), kind)
        self.assertEqual((sim.time, sim.size), (0, 1))
        selfish = vortex(stream_at=lambda time: (selfish.time if time > 0 else 0, 0))
        self.assertRaisesRegex(vortlet.RunError, "must not use", selfish.advance_to, 1)


class Operators(ProgramTest):
    def test_a_point_spreads_with_the_exact_second_moment(self):
        for dimension, strength in (2, 1), (3, 1), (3, (1, 3, 4)):
            laplacian = vortlet.Laplacian(0.1, dimension, undiffused_share=0)
            positions, gamma, dye, time = np.zeros((1, dimension), int), [strength], [2], 0
            for _ in range(4):
                positions, gamma, dye = laplacian.update(positions, gamma, dye)
                rates, step = laplacian.apply_varying(gamma, np.full(len(gamma), 2))
                np.testing.assert_allclose(rates, 2 * laplacian.apply(gamma), atol=1e-10)
                self.assertAlmostEqual(step, laplacian.a_posteriori_bound / 2)
                gamma, time = gamma + step / 2 * rates, time + step / 2
            self.assertAlmostEqual(laplacian.apply_to_values(positions[:, 0]**2)[0], 2)
            kept, gamma, dye = vortlet.Removal(0.2, dimension).apply(positions, gamma, dye)
            self.assertLess(len(kept), len(positions))
            np.testing.assert_allclose(kept[:, 0]**2 @ gamma, 4 * time * np.array(strength))
            self.assertAlmostEqual(dye.sum(), 2)

    def test_the_search_and_the_velocity_agree_with_brute_force(self):
        random = np.random.default_rng(1)
        for dimension in 3, 2:
            positions = random.random((dimension, 300)).T
            distances = np.linalg.norm(positions - positions[7], axis=1)
            self.assertEqual(vortlet.NeighbourSearch(positions, 0.1).complete(7).tolist(),
                             np.flatnonzero((distances >= 0.05) & (distances <= 0.2)).tolist())
        gamma, offsets = random.random(300), (2, 3) - positions
        np.testing.assert_allclose(
            vortlet.biot_savart(positions, gamma, (2, 3), core_radius=0.05),
            gamma / (2 * np.pi * np.sum(offsets**2, axis=1)) @ (offsets[:, ::-1] * (-1, 1)), 1e-6)
        nodes, new = vortlet.regrid(positions, gamma, spacing=0.1)
        np.testing.assert_allclose(new @ nodes**2, gamma @ positions**2)

    def test_coefficients_take_rows_and_loads(self):
        times = np.arange(0, 100, 0.05)
        rows = np.column_stack([np.ones_like(times), np.sin(times), 0 * times])
        found = vortlet.coefficients(times, rows, stream=(2, 0))
        self.assertEqual(found.regime, "periodic")
        np.testing.assert_allclose([found.drag.mean, found.lift.amplitude, found.strouhal],
                                   [0.5, 0.5, 1 / (4 * np.pi)], 3e-4)
        loads = [vortlet.Loads((x, y), 0, (0, 0), 0, (0, 0), 0) for x, y, _ in rows]
        self.assertEqual(vortlet.coefficients(times, loads, stream=(2, 0)), found)


class Documentation(ProgramTest):
    def test_the_code_of_the_manual_runs(self):
        page = (PLOT.parents[1] / "docs/python.md").read_text()
        names = {}
        exec("".join(re.findall(r"```python\n(.*?)```", page, re.S)), names)
        self.assertAlmostEqual(names["gamma"][:, 2].sum(), 1)

    def test_every_public_name_has_a_docstring(self):
        for name in vortlet.__all__:
            item = getattr(vortlet, name)
            self.assertTrue(item.__doc__, name)
            for member, value in vars(item).items() if isinstance(item, type) else ():
                if not member.startswith("_") and (callable(value) or type(value) is property):
                    self.assertTrue(getattr(item, member).__doc__, f"{name}.{member}")

    def test_the_stubs_have_the_names_of_the_module(self):
        def name_of(node):
            if isinstance(node, (ast.Assign, ast.AnnAssign)):
                return next(ast.iter_child_nodes(node)).id
            return getattr(node, "name", "_")

        def public(names):
            return {name for name in names if not name.startswith("_")}

        stubs = ast.parse(Path(vortlet.__file__).with_name("_core.pyi").read_text()).body
        self.assertEqual(public(map(name_of, stubs)), public(vars(vortlet._core)))
        for node in stubs:
            if isinstance(node, ast.ClassDef) and node.name != "Parameters":
                self.assertEqual(public(map(name_of, node.body)),
                                 public(vars(getattr(vortlet._core, node.name))))


main()
