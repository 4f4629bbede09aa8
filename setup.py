"""Builds the compiled core. Everything else about the package is in pyproject.toml."""

from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

core = Extension(
    "gateway._core",
    ["ext/core.pyx"],
    include_dirs=["ext"],
    depends=[str(header) for header in Path("ext").rglob("*.h")],
    # No -march: vector instructions are chosen at run time, so a wheel runs on any CPU.
    extra_compile_args=[
        *("-O3", "-g1", "-fwrapv", "-fno-strict-aliasing", "-Wno-unused-function"),
        "--param=inline-unit-growth=200",  # or GCC stops inlining partway through this one module
    ],
)

setup(
    packages=[*find_packages(include=["gateway*"]), "gateway.editions"],
    package_dir={"gateway.editions": "config/editions"},
    package_data={"": ["*.toml", "*.pyi", "*.html", "*.css", "*.js"]},
    ext_modules=cythonize([core], build_dir="build/cython"),
)
