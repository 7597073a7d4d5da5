"""Recipes for the real programs: Debian's sources and data, with the workloads of programs/."""
import re
import shutil
from pathlib import Path
from typing import Callable

from harness import Failure, Program
from harness.cache import cached_path, digest, scratch

from .build import BENCH, Recipe, output_of

WORKLOADS = BENCH / "programs"


def installed(pattern: str, package: str) -> Path:
    found = sorted(Path("/usr").glob(pattern))
    if not found:
        raise Failure(f"/usr/{pattern} is missing: install {package}")
    return found[-1]


def duktape() -> Program:
    main, script = WORKLOADS / "duktape_main.c", WORKLOADS / "duktape_workload.js"
    return Recipe("duktape", (installed("share/duktape/duktape.c", "duktape-dev"),),
                  compiler_flags=(str(main),), arguments=(str(script),),
                  dependencies=(main, script, WORKLOADS / "workload.h"))


def _single_header(name: str, workload: str, headers: list[Path], *inputs: Path) -> Program:
    return Recipe(name, (WORKLOADS / workload,),
                  options=tuple(f"--inline-header={header.name}" for header in headers),
                  arguments=tuple(map(str, inputs)), dependencies=(*headers, *inputs))


def _stb(*names: str) -> list[Path]:
    return [installed(f"include/stb/stb_{name}.h", "libstb-dev") for name in names]


def stb_image() -> Program:
    return _single_header("stb_image", "image.c", _stb("image", "image_write"))


def stb_truetype() -> Program:
    font = installed("share/fonts/truetype/dejavu/DejaVuSerif.ttf", "fonts-dejavu-core")
    return _single_header("stb_truetype", "truetype.c", _stb("truetype"), font)


def stb_vorbis() -> Program:
    sounds = [installed(f"share/sounds/freedesktop/stereo/{name}.oga", "sound-theme-freedesktop")
              for name in ("alarm-clock-elapsed", "trash-empty", "audio-channel-front-left")]
    return _single_header("stb_vorbis", "vorbis.c", _stb("vorbis"), *sounds)


def xxhash() -> Program:
    return _single_header("xxhash", "hashes.c", [installed("include/xxhash.h", "libxxhash-dev")])


def ocaml_tree() -> Path:
    """OCaml's sources, configured, with a bytecode runtime built in them."""
    archive = installed("src/ocaml-source-*.tar", "ocaml-source")

    def make(tree: Path) -> None:
        tree.mkdir()
        with scratch() as directory:
            output_of(["tar", "xf", archive], directory)
            upstream = next(directory.glob("*/*.orig.tar.*"))
            output_of(["tar", "xf", upstream, "--strip-components=1"], tree)
        output_of(["./configure", "--disable-native-compiler", "--disable-shared",
                   "--disable-systhreads", "--disable-dependency-generation"], tree)
        output_of(["make", "-C", "runtime", "ocamlrun", "CFLAGS=-O0 -g0"], tree)

    return cached_path(archive.stem, make)


def _bytecode(tree: Path, source: Path) -> Path:
    """Compiles with the bootstrap compiler, which comes with OCaml's sources as bytecode."""
    def make(destination: Path) -> None:
        with scratch() as directory:
            shutil.copy(source, directory)
            output_of([tree / "runtime/ocamlrun", tree / "boot/ocamlc", "-nostdlib",
                       "-nopervasives", "-without-runtime", source.name, "-o", destination],
                      directory)

    return cached_path(f"bytecode/{digest(tree.name, source.read_bytes())}", make)


def ocaml() -> Program:
    tree = ocaml_tree()
    runtime = tree / "runtime"
    names = re.findall(r"(\w+)\.b\.o", output_of(["ar", "t", runtime / "libcamlrun.a"]))
    return Recipe("ocaml", tuple(runtime / f"{name}.c" for name in [*names, "prims"]),
                  flags=("-fno-strict-aliasing", "-fwrapv", "-D_FILE_OFFSET_BITS=64",
                         "-DCAML_NAME_SPACE", "-DCAMLDLLIMPORT="),
                  arguments=(str(_bytecode(tree, WORKLOADS / "quicksort.ml")),))


# Functions, because a recipe may take a minute to prepare, or lack its package.
PROGRAMS: dict[str, Callable[[], Program]] = {
    recipe.__name__: recipe
    for recipe in (duktape, stb_image, stb_truetype, stb_vorbis, xxhash, ocaml)}
