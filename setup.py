"""The optional compiled build. Everything else about the package is in `pyproject.toml`.

A module is compiled if it has a `.pxd` file beside it: from its own Python source, or from its twin
if it has a `.pyx`. They share the layout of a node, so either all of them are compiled or none is.
An editable install, which runs the source of a checkout, compiles none, so that no build can ever
shadow an edit.
"""

import os
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

PACKAGES = {"compiler": "saec", "ir": "saec.ir", "passes": "saec.passes"}
# Python's own -O3 and -g take far longer.
FLAGS = ["-g0"] if "-O" in os.environ.get("CFLAGS", "") else ["-g0", "-O2"]
COMPILED = [
    Extension(".".join([package, *path.relative_to(folder).with_suffix("").parts]), [])
    for folder, package in PACKAGES.items()
    for path in sorted(Path(folder).rglob("*.pxd"))
    if not os.environ.get("SAEC_PURE")
]


class BuildAfresh(build_py):
    """What an earlier build has left in `build/` must not reach the package."""

    def run(self):
        for path in Path(self.build_lib, "saec").rglob("*.*"):
            path.unlink() if path.is_file() else None
        super().run()


class BuildIfPossible(build_ext):
    def run(self):
        if self.inplace or self.editable_mode:
            self.extensions = []
            return
        try:
            super().run()
        except Exception as error:
            print(f"saec is installed as pure Python, since it did not compile: {error}")
            for output in self.get_outputs():
                Path(output).unlink(missing_ok=True)
            self.extensions = []

    def build_extensions(self):
        self._try_the_compiler()
        from Cython.Build import cythonize

        # Cython finds a module's declarations by its dotted name, as the copies are laid out.
        for extension in self.extensions:
            twin = Path(self.build_lib, *extension.name.split(".")).with_suffix(".pyx")
            extension.sources = [str(twin if twin.exists() else twin.with_suffix(".py"))]
            extension.extra_compile_args = [] if sys.platform == "win32" else FLAGS
        self.parallel, self.force = os.cpu_count(), True
        translated = cythonize(
            self.extensions,
            build_dir=self.build_temp,
            include_path=[self.build_lib],
            compiler_directives={"language_level": 3, "auto_pickle": False},
            nthreads=self.parallel * (sys.platform == "linux"),
            force=True,
            quiet=True,
        )
        for extension, found in zip(self.extensions, translated, strict=True):
            extension.sources = found.sources
        super().build_extensions()

    def _try_the_compiler(self):
        """So that a machine without one does not wait for Cython."""
        (probe := Path(self.build_temp, "probe.c")).parent.mkdir(parents=True, exist_ok=True)
        probe.write_text("#include <Python.h>\n")
        self.compiler.compile([str(probe)], output_dir=self.build_temp)


if __name__ == "__main__":
    setup(ext_modules=COMPILED, cmdclass={"build_py": BuildAfresh, "build_ext": BuildIfPossible})
