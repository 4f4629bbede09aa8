"""Builds the compiled core. Everything else about the package is in pyproject.toml."""

import os
import subprocess
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CCompilerError

TRAINING_SECONDS = 300


class CoreBuild(build_ext):
    """With GCC it builds twice: to learn which branches orders take, and then for those."""

    def build_extension(self, extension: Extension) -> None:
        if os.environ.get("GATEWAY_QUICK_BUILD") == "1":
            self._build_with(extension, QUICK)
            return
        if os.environ.get("GATEWAY_PGO") != "0":
            try:
                self._build_guided(extension)
                return
            except (CCompilerError, OSError, subprocess.SubprocessError) as error:
                self.warn(f"the core is built without a profile, and will be slower: {error}")
        self._build_with(extension, FULL)

    def _build_guided(self, extension: Extension) -> None:
        self._require_gcc()
        for stale in Path(self.build_temp).rglob("*.gcda"):
            stale.unlink()
        # With this, code that the training never reaches is optimised as it would be without.
        both = [*FULL, "-fprofile-partial-training", "-DBUILT_GUIDED=1"]
        self._build_with(extension, ["-fprofile-generate", *both])
        training = [sys.executable, "-B", "ext/training.py", self.get_ext_fullpath(extension.name)]
        subprocess.run(training, check=True, timeout=TRAINING_SECONDS)
        self._build_with(extension, ["-fprofile-use", *both, "-Wno-missing-profile"])

    def _require_gcc(self) -> None:
        macros = [*self.compiler.compiler_so, "-dM", "-E", "-x", "c", os.devnull]
        if b"__clang__" in subprocess.run(macros, check=True, capture_output=True).stdout:
            raise CCompilerError("that needs GCC")

    def _build_with(self, extension: Extension, flags: list[str]) -> None:
        extension.extra_compile_args, extension.extra_link_args = [*FLAGS, *flags], flags
        Path(self.get_ext_fullpath(extension.name)).unlink(missing_ok=True)
        super().build_extension(extension)


# No -march: vector instructions are chosen at run time, so a wheel runs on any CPU.
FLAGS = ["-fwrapv", "-fno-strict-aliasing", "-fno-plt", "-Wno-unused-function"]
# Without that growth, GCC stops inlining partway through this one module.
FULL = ["-O3", "-g1", "--param=inline-unit-growth=200"]
QUICK = ["-O1", "-g0", "-Wno-all"]  # the warnings take time too
core = Extension("gateway._core", ["ext/core.pyx"], include_dirs=["ext"])

setup(
    packages=[*find_packages(include=["gateway*"]), "gateway.editions"],
    package_dir={"gateway.editions": "config/editions"},
    package_data={"": ["*.toml", "*.pyi", "*.html", "*.css", "*.js"]},
    ext_modules=cythonize([core], build_dir="build/cython"),
    cmdclass={"build_ext": CoreBuild},
)
