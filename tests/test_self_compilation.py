"""c2copt, compiled to x86-64 by itself, writes the same bytes as the one that gcc built."""
import json
import re
import shlex
import sys
from pathlib import Path

from harness import BUILD, C2COPT, FULL, TESTS, Program, TestCase, run, sample, translate

END_TO_END = ["test_traps", "test_language", "test_assembly", "test_command_line", "test_files"]


def own_sources() -> dict[Path, Program]:
    """For each object file of the program, its source with the flags for the preprocessor."""
    programs = {}
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        if not re.search(r"CMakeFiles/c2copt\w*\.dir/", entry["command"]):
            continue
        words = shlex.split(entry["command"])
        flags = [word for before, word in zip(words, words[1:])
                 if word.startswith(("-D", "-I", "-std", "-isystem")) or before == "-isystem"]
        built = Path(entry["directory"], words[words.index("-o") + 1])
        programs[built] = Program.from_file(Path(entry["file"]), *flags)
    return programs


class SelfCompilation(TestCase):
    def build_second_stage(self) -> Path:
        """A short run compiles a sample of the files, and takes the others as gcc built them."""
        sources = own_sources()
        parts = {built: built for built in sources}
        for index, built in enumerate(sample(sorted(sources), 15)):
            assembly = translate(sources[built], ["-S", "--target=x86_64"]).text
            parts[built] = self.write(f"{index}.s", assembly)
        libraries = re.findall(r"=> (/\S+/lib(?:[a-z]+san|clang[-.]|glib|tree-sitter|isl|m\.)\S*)",
                               run(["ldd", C2COPT]).stdout)
        search = [f"-Wl,-rpath,{Path(library).parent}" for library in libraries]
        second = self.directory / "c2copt"
        linked = run(["gcc", *parts.values(), *BUILD.glob("grammar/libtree_sitter_c.a"), *libraries,
                      *search, "-o", second], seconds=600)
        self.assertEqual(linked.status, 0, linked.stderr)
        return second

    def test_second_stage(self) -> None:
        second = self.build_second_stage()
        inputs = sorted([*TESTS.glob("traps/*.c"), *TESTS.glob("programs/*.c")])
        for source in sample(inputs, 4):
            for options in ["--rewrite-all"], ["-S", "--target=x86_64"]:
                with self.subTest(source=source.name, options=options):
                    expected = run([C2COPT, *options, source])
                    self.assertEqual(expected.status, 0, expected.stderr)
                    self.assertEqual(run([second, *options, source]), expected)
        if FULL:
            result = run([sys.executable, "-B", "-m", "unittest", *END_TO_END], TESTS, seconds=3600,
                         env={"C2COPT_BUILD": str(self.directory), "C2COPT_FULL": "0"})
            self.assertEqual(result.status, 0, result.stderr)
