"""--inline-header: a self-contained file whose headers' functions are optimized too."""
import json
import shutil

from samples import KERNEL, MAIN, MARKER, PROGRAM_OUTPUT, CommandTest

LIBRARY = ("#ifndef LIB_H\n#define LIB_H\nextern int declared;\n#endif\n"
           f"#ifdef LIB_IMPLEMENTATION\n{KERNEL}#endif")


class InlineHeaderTest(CommandTest):
    def inline(self, *options):
        self.succeed("-Ilib", *options, "in.c", "-o", "out.c", "--stats=s.json")
        self.assertEqual(self.succeed("-Ilib", *options, "out.c"), self.read("out.c"))
        return self.read("out.c")

    def test_single_header_library(self):
        self.write("lib/lib.h", b"\xef\xbb\xbf" + LIBRARY.encode())
        self.write("lib/other.h", "")
        self.write("in.c", "#include <stddef.h>\n#include <lib.h>\n#define LIB_IMPLEMENTATION\n"
                   "#include <lib.h>\n" + MAIN)
        text = self.inline("--inline-header=lib.h")
        self.assertIn(MARKER, text)
        self.assertIn("#include <stddef.h>", text)
        self.assertNotIn("#line", text)
        function = json.loads(self.read("s.json"))["functions"][0]
        self.assertEqual([function[key] for key in ("name", "status", "file", "line")],
                         ["scale", "optimized", "lib/lib.h", 6])
        self.assertEqual(self.output_of("out.c"), PROGRAM_OUTPUT)

    def test_headers_on_the_way_and_beside_it(self):
        self.write("lib/all.h", '#include "deep/k.h"\n#include "deep/k.h"\n')
        self.write("lib/deep/k.h", '#pragma once\n#include "real.h"\n#include "k.h"\n'
                   + KERNEL.replace("double x", "real x"))
        self.write("lib/deep/real.h", "typedef double real;\n")
        self.write("in.c", '#include "all.h"\n' + MAIN)
        self.assertIn(MARKER, self.inline("--inline-header=deep/k.h"))
        shutil.rmtree(self.directory / "lib")
        self.assertEqual(self.output_of("out.c", "-Werror"), PROGRAM_OUTPUT)

    def test_line_and_file_are_kept(self):
        self.write("lib/lib.h", KERNEL + '#define HERE() printf("%s:%d\\n", __FILE__, __LINE__)\n'
                   "static void where(void) { HERE(); }\n")
        self.write("in.c", '#include <stdio.h>\n#ifndef BARE\n#include "lib.h"\n#else\n'
                   '#define where() printf("%d\\n", __LINE__)\n#endif\n'
                   'int main(void) { where(); printf("%s:%d\\n", __FILE__, __LINE__); }\n')
        self.assertIn(MARKER, self.inline("--inline-header=lib.h"))
        for flags in [], ["-DBARE"], ["-DC2COPT_OFF"]:
            self.assertEqual(self.output_of("out.c", *flags),
                             self.output_of("in.c", "-Ilib", *flags))

    def test_header_that_is_not_included(self):
        self.write("mylib.h", "")
        self.write("in.c", '#include "mylib.h"\n')
        self.assert_fails(1, "includes no header named 'lib.h'", "--inline-header=lib.h", "in.c")
