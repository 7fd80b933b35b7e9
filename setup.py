"""Map the top-level folders into the `berge` package, and compile every .py that has a .pxd beside it."""

import gc
import os
import subprocess
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

FOLDERS = {"berge": "berge", "berge.formats": "formats", "berge.solver": "solver", "berge.tools": "tools"}
CHECKED = os.environ.get("BERGE_CHECKED") == "1"
# In the checked build, Cython checks memoryviews, and these check raw pointers and signed overflow.
SANITIZERS = ["-fsanitize=address,undefined"] if CHECKED and sys.platform != "win32" else []
BUILD = Path("build") / ("checked" if CHECKED else "fast")
INCLUDE = Path("build/include")
PRELUDE = Path("berge/prelude.h")
RUNTIME = "berge._runtime"  # Cython's support code, which every compiled module would otherwise carry
# Warnings about generated C take time too. Skipping more passes, such as jump threading, slows the solver.
QUICKER_GCC = ["-pipe", "-w", "-Wno-all", "-fno-gcse-after-reload"]
JOBS = os.cpu_count() or 1


def modules(pattern: str) -> dict[str, Path]:
    """The files that match, by dotted module name."""
    return {
        ".".join([package, *path.relative_to(folder).with_suffix("").parts]): path
        for package, folder in FOLDERS.items()
        for path in sorted(Path(folder).rglob(pattern))
    }


def update(path: Path, content: bytes) -> None:
    """Write a file only if it differs, so that what depends on it is not compiled again."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if not path.exists() or path.read_bytes() != content:
        path.write_bytes(content)


def stage_declarations() -> None:
    """Cython finds a .pxd by module path, which the folders do not follow."""
    for name, path in (modules("*.pxd") | modules("__init__.py")).items():
        staged = INCLUDE.joinpath(*name.split(".")).with_suffix(path.suffix)
        update(staged, path.read_bytes() if path.suffix == ".pxd" else b"")


def compiler_flags() -> list[str]:
    if sys.platform == "win32":
        return ["/O2"]
    flags = ["-fno-strict-aliasing"]  # arenas hand out the same memory as several types; MSVC never assumes otherwise
    if CHECKED:
        return [*flags, "-O1", "-g1", "-fno-wrapv", "-fno-sanitize-recover=all", *SANITIZERS]
    flags += ["-fwrapv", "-DNDEBUG"]  # Python's own flags have these, but CFLAGS replaces them
    chosen = {flag[:2] for flag in os.environ.get("CFLAGS", "").split()}
    return flags + [flag for flag in ("-O3", "-g0") if flag[:2] not in chosen]


def extensions() -> list[Extension]:
    compiled = {name: path.with_suffix(".py") for name, path in modules("*.pxd").items()}
    sources = {RUNTIME: []} | {name: [path.as_posix()] for name, path in compiled.items() if path.exists()}
    return [
        Extension(name, paths, define_macros=[("BERGE_CHECKED", str(int(CHECKED)))]) for name, paths in sources.items()
    ]


def c_sources(extensions: list[Extension]) -> dict[str, list[str]]:
    """Run Cython on the modules that changed."""
    stage_declarations()
    gc.set_threshold(1_000_000)  # at the usual rate, collecting takes a fifth of Cython's time
    translated = cythonize(
        extensions,
        shared_utility_qualified_name=RUNTIME,
        nthreads=JOBS if sys.platform == "linux" else 0,
        build_dir=str(BUILD / "c"),
        include_path=[str(INCLUDE)],
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "show_performance_hints": not CHECKED,
            "wraparound": False,
            "cdivision": True,
            "infer_types": True,
            "auto_pickle": False,
            "autotestdict": False,
            "emit_code_comments": CHECKED,
            "optimize.unpack_method_calls": False,
        },
    )
    return {extension.name: extension.sources for extension in translated}


class BuildExtensions(build_ext):
    """Translates and compiles. Other commands, such as `sdist`, need no C."""

    def build_extensions(self) -> None:
        sources, flags = c_sources(self.extensions), compiler_flags()
        if self.uses_gcc():
            flags += [] if CHECKED else QUICKER_GCC
            flags += ["-include", str(self.precompile_prelude(flags))]
        settings = Path(self.build_temp) / "settings.txt"  # when these change, every module is compiled again
        update(settings, repr([os.environ.get("CC"), os.environ.get("CFLAGS"), flags]).encode())
        for extension in self.extensions:
            extension.sources, extension.depends = sources[extension.name], [str(PRELUDE), str(settings)]
            extension.extra_compile_args, extension.extra_link_args = flags, SANITIZERS
        super().build_extensions()

    def uses_gcc(self) -> bool:
        if self.compiler.compiler_type != "unix":
            return False
        probe = subprocess.run([*self.compiler.compiler_so, "-dM", "-E", "-"], input=b"", capture_output=True)
        return b"__GNUC__" in probe.stdout and b"__clang__" not in probe.stdout

    def precompile_prelude(self, flags: list[str]) -> Path:
        """A copy of the prelude. GCC takes the .gch beside it instead, given the same flags."""
        header = Path(self.build_temp) / PRELUDE.name
        update(header, PRELUDE.read_bytes())
        includes = [f"-I{folder}" for folder in self.include_dirs]
        subprocess.run([*self.compiler.compiler_so, *flags, *includes, "-c", header, "-o", f"{header}.gch"], check=True)
        return header


if __name__ == "__main__":
    setup(
        packages=[name.removesuffix(".__init__") for name in modules("__init__.py")],
        package_dir=FOLDERS,
        package_data={"berge": ["py.typed"]},
        include_package_data=False,
        ext_modules=[] if os.environ.get("BERGE_PREBUILT") else extensions(),
        cmdclass={"build_ext": BuildExtensions},
        options={"build": {"build_base": str(BUILD)}, "build_ext": {"parallel": JOBS}},
    )
