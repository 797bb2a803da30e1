"""Builds the wheel for pip, by the hooks of PEP 517. CMake does the work.

A backend from PyPI would have to be downloaded first, and this one works without a network.
"""
import base64
import hashlib
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def get_requires_for_build_wheel(config_settings: object = None) -> list[str]:
    """Only what the system lacks."""
    prefixes = "/usr", "/usr/local", "/opt/homebrew", sys.prefix
    has_pybind11 = any(Path(prefix, "include/pybind11").is_dir() for prefix in prefixes)
    return [*([] if shutil.which("cmake") else ["cmake"]), *([] if has_pybind11 else ["pybind11"])]


def compile_package(build: Path) -> Path:
    """Returns the folder of the finished package."""
    options = ["-DVORTLET_BUILD_PYTHON=ON", f"-DVORTLET_PYTHON={sys.executable}"]
    if not (build / "CMakeCache.txt").exists():
        options += ["-DVORTLET_BUILD_EXAMPLES=OFF", "-DVORTLET_BUILD_TESTS=OFF"]
    # Each job takes up to 2 GB.
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(min(os.cpu_count() or 1, 4)))
    subprocess.run(["cmake", "-S", str(ROOT), "-B", str(build), *options], check=True)
    subprocess.run(["cmake", "--build", str(build), "--parallel", jobs, "--target",
                    "python_package"], check=True)
    return build / "python/vortlet"


def version() -> str:
    header = (ROOT / "include/vortlet/core/version.hpp").read_text()
    return ".".join(re.findall(r"^#define VORTLET_VERSION_\w+ (\d+)", header, re.M))


def record_of(name: str, data: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(data)}\n"


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: str | None = None) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        package = compile_package(Path(os.environ.get("VORTLET_BUILD_DIR", scratch)))
        files = {f"vortlet/{path.name}": path.read_bytes()
                 for path in sorted(package.iterdir()) if path.is_file()}
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    platform = re.sub(r"[-.]", "_", sysconfig.get_platform())
    tag = f"{python}-{python}{getattr(sys, 'abiflags', '')}-{platform}"
    info = f"vortlet-{version()}.dist-info"
    files[f"{info}/LICENSE"] = (ROOT / "LICENSE").read_bytes()
    files[f"{info}/METADATA"] = (
        f"Metadata-Version: 2.1\nName: vortlet\nVersion: {version()}\n"
        "Summary: Viscous vortex particle methods\nLicense: MIT\n"
        "Requires-Python: >=3.10\nRequires-Dist: numpy\n").encode()
    files[f"{info}/WHEEL"] = (
        f"Wheel-Version: 1.0\nGenerator: vortlet\nRoot-Is-Purelib: false\nTag: {tag}\n").encode()
    record = "".join(record_of(*file) for file in files.items())
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()
    name = f"vortlet-{version()}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory, name), "w", zipfile.ZIP_DEFLATED) as wheel:
        for path, data in files.items():
            wheel.writestr(path, data)
    return name
