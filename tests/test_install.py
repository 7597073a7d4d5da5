"""What `cmake --install` and the .deb hold, used from outside the build tree."""
import re

from harness import BUILD, ROOT
from samples import MARKER, PROGRAM, PROGRAM_OUTPUT, CommandTest


class InstallTest(CommandTest):
    def assert_runs_both_routes(self, program):
        self.write("k.c", "#include <stddef.h>\n" + PROGRAM)
        self.assertNotIn(str(BUILD), self.shell(f"readelf -d {program}").stdout)
        self.shell(f"{program} k.c -o out.c && {program} -S k.c -o out.s --certificate=c")
        self.shell(f"{program}-replay c")
        self.assertIn(MARKER, self.read("out.c"))
        self.assertEqual([self.output_of("out.c"), self.output_of("out.s")], [PROGRAM_OUTPUT] * 2)

    def test_prefix_and_cmake_package(self):
        self.shell('cmake --install "$B" --prefix first && mv first moved', B=str(BUILD))
        self.assert_runs_both_routes("moved/bin/c2copt")
        self.write("v.c", '#include <stdio.h>\nint main(void) { fputs("kv3", stdout); }\n')
        self.assertEqual(self.shell("moved/bin/c2copt -S --target=kv3 v.c -o v.s && "
                                    "moved/bin/kv3sim v.s").stdout, "kv3")
        self.write("CMakeLists.txt", "cmake_minimum_required(VERSION 3.20)\nproject(p C)\n"
                   "find_package(c2copt 0.1 REQUIRED)\nadd_executable(p k.c)\n"
                   "c2copt_optimize(p --verbose)\n")
        built = self.shell('cmake -B b -G Ninja -DCMAKE_PREFIX_PATH="$PWD/moved" && ninja -C b')
        self.assertRegex(built.stdout, r"k\.c: note: optimized")
        self.assertEqual(self.shell("b/p").stdout, PROGRAM_OUTPUT)
        self.assertIn("no work to do", self.shell("ninja -C b").stdout)

    def test_deb(self):
        self.shell('cpack --config "$B/CPackConfig.cmake" -B . && dpkg-deb -x c2copt_*.deb root',
                   B=str(BUILD))
        depends = self.shell("dpkg-deb -f c2copt_*.deb Depends").stdout
        for package in "libclang1-", "libclang-common-", "libglib2", "libisl", "libtree-sitter":
            self.assertIn(package, depends)
        self.assert_runs_both_routes("root/usr/bin/c2copt")
        self.shell("cd root/usr/share && ls man/man1/c2copt.1 bash-completion/completions/c2copt")

    def complete(self, *words, typed=""):
        return self.shell(
            f'source "$S"; COMP_WORDS=(c2copt {" ".join(words)}); COMP_CWORD={len(words)}; '
            f'_c2copt "$B/c2copt" "{typed}" "${{COMP_WORDS[COMP_CWORD - 1]}}"; '
            'echo "${COMPREPLY[@]}"', S=str(ROOT / "tools/package/c2copt.bash"),
            B=str(BUILD)).stdout.split()

    def test_completion(self):
        self.assertEqual(self.complete("--res", typed="--res"), ["--restore"])
        self.assertEqual(self.complete("tr", typed="tr"), ["try"])
        self.assertEqual(self.complete("--for", "=", "s", typed="s"), ["simple"])
        self.assertEqual(self.complete("--for", "="), ["any", "simple", "optimizing"])
        self.assertEqual(self.complete("-fno-dc", typed="-fno-dc"), ["-fno-dce"])

    def test_each_long_option_is_in_the_man_page_and_completes(self):
        page = self.shell('man --warnings -l "$P"', P=str(ROOT / "docs/c2copt.1"), MANWIDTH="500")
        self.assertEqual(page.stderr, "")
        options = re.findall(r'\{"(--[a-z-]+=?)"', (ROOT / "src/options.c").read_text())
        self.assertEqual(sorted(options), sorted(self.complete("--", typed="--")))
        self.assertEqual([option for option in options if option not in page.stdout], [])
