"""What version 0.1.0 wrote still opens. released/ holds its output for kernels.c: never renew it.

formatted.c came from `-O1 --for=simple --rewrite-all`, and then went through clang-format.
"""
import json
import shutil

from harness import ROOT
from samples import MARKER, CommandTest

OUTPUT = "104 24 18 27 82 49\n"


class ReleasedTest(CommandTest):
    def setUp(self):
        super().setUp()
        shutil.copytree(ROOT / "tests/released", self.directory, dirs_exist_ok=True)
        self.source, self.old = self.read("kernels.c"), self.read("kernels.opt.c")

    def test_restores(self):
        for newline in "\n", "\r\n":
            self.write("k.c", self.old.replace("\n", newline))
            self.succeed("--restore", "k.c")
            self.assertEqual(self.read("k.c"), self.source.replace("\n", newline))
        self.succeed("--restore", "formatted.c")
        self.assertEqual(*("".join(text.partition("*/")[2].replace("\\\n", "").split())
                           for text in (self.read("formatted.c"), self.source)))

    def test_renews(self):
        self.write("k.c", self.old.replace("s += a * b;\n#endif", "s += a * b + 1;\n#endif"))
        self.assertIn("'chosen' is stale", self.c2copt("--check", "k.c").stderr)
        self.succeed("-i", "k.c", "formatted.c")
        self.succeed("--check", "k.c", "formatted.c")
        self.assertIn(MARKER, self.read("k.c"))
        self.assertEqual(self.output_of("k.c"), OUTPUT.replace("24", "26"))
        self.succeed("--apart", "kernels.c")
        self.assertEqual(self.read("kernels.opt.c"), self.succeed("kernels.c"))

    def test_compiles_to_assembly(self):
        self.succeed("-S", "kernels.opt.c", "-o", "k.s")
        self.assertEqual(self.output_of("k.s"), OUTPUT)

    def test_an_edit_is_still_noticed(self):
        self.write("k.c", self.old.replace("/* a comment */", "i = 1;", 1))
        self.assert_fails(1, "edited", "-i", "k.c")

    def test_statistics_keep_their_fields(self):
        self.succeed("kernels.c", "--stats=new.json")
        old, new = (json.loads(self.read(name)) for name in ("stats.json", "new.json"))
        self.assertEqual(new["version"], old["version"])
        self.assertEqual(*([(f["name"], f["file"], f["line"]) for f in stats["functions"]]
                           for stats in (old, new)))
        for was, now in (old["checks"], new["checks"]), (old["functions"][0], new["functions"][0]):
            self.assertEqual({key: type(now.get(key)) for key in was},
                             {key: type(value) for key, value in was.items()})
