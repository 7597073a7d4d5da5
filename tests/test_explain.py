"""--explain, --report and --emit=dot."""
import html.parser
import json
import re
import unittest

from harness.browser import CHROMIUM, Browser
from samples import KERNEL, CommandTest

# The passes of the paper alone, so that what is said of each expression stays put.
BASIC = "-O1"

COPY_ROW = """\
void copy_row(int n, int y, char **rows, char *out)
{
    for (int x = 0; x < n; x++)
        out[x] = rows[y][x];
}
"""

PRODUCT = """\
void product(int n, double c[n][n], double a[n][n], double b[n][n])
{
    for (int i = 0; i < n; i++)
        for (int k = 0; k < n; k++)
            for (int j = 0; j < n; j++)
                c[i][j] += a[i][k] * b[k][j];
}
"""

# Every way that there is to end an element, an attribute, a script or a label.
ODD_TEXT = (b'int odd(int n, const char *s)\n{\n    int sum = 0;\n'
            b'    while (n--) /* caf\xe9 \x1b */\n        sum += s[0] * '
            b'"</pre></script><img src=x>&lt;\\\\N\xe2\x80\xae\xc3\xa9"[*s];\n'
            b'    return sum;\n}\n')


class ExplainTest(CommandTest):
    def remarks(self, source, *options):
        self.write("k.c", source)
        result = self.c2copt("--explain", *options, "k.c")
        self.assertEqual((result.status, result.stdout), (0, self.succeed(*options, "k.c")))
        self.assertRegex(result.stderr, r"^(k\.c:\d+:\d+: remark: .*\n)*$")
        return result.stderr

    def assert_remark(self, remarks, at, pattern):
        """`at` is the text of k.c that the remark points to, where it last occurs."""
        before = self.read("k.c").rpartition(at)[0].split("\n")
        self.assertRegex(remarks, rf"k\.c:{len(before)}:{len(before[-1]) + 1}: remark: {pattern}")

    def test_hoisted_and_reused(self):
        for options in [BASIC], [BASIC, "-S"]:
            with self.subTest(options):
                remarks = self.remarks(KERNEL, *options)
                self.assert_remark(remarks, "x * y", r"hoisted `x \* y` out of (the loop|2 loops)")
                self.assert_remark(remarks, "b[i][j]", r"`b\[i\]\[j\]` is not loaded again")
        self.assertNotIn("hoisted", self.remarks(KERNEL, BASIC, "-fno-cse3"))

    def test_only_the_largest_expression_is_named(self):
        remarks = self.remarks(KERNEL.replace("x * y", "x * /* why */\n y + x"), BASIC)
        self.assertEqual(re.findall("hoisted `(x.*)`", remarks), ["x * y + x"])

    def test_macros_are_quoted_as_written(self):
        source = "#define AT(i, j) ((i) * n + (j))\n" + COPY_ROW.replace("out[x]", "out[AT(y, x)]")
        self.assert_remark(self.remarks(source, BASIC), "AT(y", r"hoisted a part of `AT\(y, x\)`")

    def test_function_left_alone(self):
        remarks = self.remarks("#include <setjmp.h>\njmp_buf b;\n"
                               "int f(void) { return setjmp(b); }\n"
                               "long g(void) { return 1; }\n")
        self.assert_remark(remarks, "int f", "`f` is left alone: .*setjmp")
        self.assert_remark(remarks, "long g", "`g` is left alone: nothing to gain")

    def test_what_keeps_work_in_a_loop(self):
        for body, at, pattern in (
                ("a[i] = limit + next(i);", "limit +", r"`next\(i\)` may change it; .* local var"),
                ("a[i] = *v;", "*v;", "volatile"),
                ("if (a[i]) a[i] = n / d;", "n / d", "only under a condition"),
                ("a[i] = length(s);", "length(s", "no call is moved"),
                ("a[i] = i;", "for (", "nothing to hoist")):
            with self.subTest(body):
                remarks = self.remarks(
                    "int limit, next(int), length(const char *);\n"
                    "void f(int n, int d, long *a, volatile int *v, const char *s)\n"
                    f"{{\n    for (int i = 0; i < n; i++)\n        {body}\n}}\n", BASIC)
                self.assert_remark(remarks, at, f".*{pattern}")

    def test_restrict_is_offered_where_it_helps(self):
        image = ("struct image { int width; char *pixels; };\nvoid clear(struct image *im)\n{\n"
                 "    for (int x = 0; x != im->width; x++)\n        im->pixels[x] = 0;\n}\n")
        for source, load, store, pointer in ((COPY_ROW, "rows[y]", "out[x]", "out"),
                                             (image, "im->width", "im->pixels[x]", "im")):
            for route in [], ["-S", "-fno-versioning"]:
                with self.subTest(load=load, route=route):
                    self.assert_remark(self.remarks(source, *route), load, re.escape(
                        f"`{load}` is loaded in the loop: `{store}` may overlap it; "
                        f"`restrict` on `{pointer}` would"))
                    advised = source.replace(f"*{pointer})", f"*restrict {pointer})")
                    self.assert_remark(self.remarks(advised, *route), load, "hoisted")
        self.assertNotIn("restrict", self.remarks(COPY_ROW, BASIC))
        self.assertNotIn("restrict", self.remarks(COPY_ROW.replace("out[x] = ", "rows[x] = &")))

    def test_promotion(self):
        remarks = self.remarks("void add(int *restrict sum, const int *p)\n{\n"
                               "    while (*p)\n        *sum += *p++;\n}\n")
        self.assert_remark(remarks, "*sum", r"`\*sum` is kept in a variable")

    def test_walks_and_unswitching(self):
        remarks = self.remarks("void f(int n, int up, int *a)\n{\n    for (int i = 0; i < n; i++)\n"
                               "        if (up > 0)\n            a[i] += i;\n        else\n"
                               "            a[i] -= 3;\n}\n", "--for=simple",
                               "-fno-unroll-by-factor", "-fno-nest-registers")
        self.assert_remark(remarks, "up > 0", "`up > 0` is tested once")
        self.assert_remark(remarks, "a[i] +=", r"`a\[i\]` is reached by stepping")

    def test_nest_is_explained_in_the_users_words(self):
        for route in [], ["-S"]:
            remarks = self.remarks(PRODUCT, *route)
            self.assert_remark(remarks, "for (int i", ".*test that the arrays do not overlap")
            self.assertNotIn("in the loop:", remarks)
            for quote in re.findall("`(.*?)`", remarks):
                self.assertIn(quote, PRODUCT)

    def test_listening_changes_no_code(self):
        idle = "    for (int i = 0; i < n; i++)\n        idle();\n" * 200
        remarks = self.remarks("void idle(void);\n" + PRODUCT.replace("{\n", "{\n" + idle))
        self.assertIn("test that the arrays do not overlap", remarks)

    def test_positions_in_a_file_with_regions(self):
        self.write("k.c", KERNEL + COPY_ROW)
        remarks = self.remarks(self.succeed("k.c"), BASIC)
        self.assert_remark(remarks, "x * y", "hoisted")
        self.assert_remark(remarks, "rows[y]", r"`rows\[y\]` is loaded")

    def test_assembly_route(self):
        remarks = self.remarks("static int tenth(int a) { return a / 10; }\n"
                               "int f(int a) { return tenth(a); }\n", "-S")
        self.assert_remark(remarks, "tenth(a)", r"`tenth\(a\)` is inlined")
        self.assert_remark(remarks, "a / 10", "`a / 10` is computed without a division")

    def test_through_the_launcher(self):
        self.write("k.c", "int f(void) { return 1; }\n")
        self.assertIn("k.c:1:1: remark: `f` is left alone",
                      self.c2copt("cc", "--explain", "gcc", "-c", "k.c").stderr)


class Page(html.parser.HTMLParser):
    """The lines of a report's two columns, as (attributes, text), and all its tags."""

    def __init__(self, text):
        super().__init__()
        self.tags, self.source, self.output, self.column, self.in_line = set(), [], [], None, False
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        attributes = dict(attrs)
        if attributes.get("role") == "group":
            self.column = self.source if attributes["class"] == "source" else self.output
        if tag == "pre":
            self.column.append([attributes, ""])
        self.in_line = tag == "pre"

    def handle_endtag(self, tag):
        self.in_line = False

    def handle_data(self, data):
        if self.in_line:
            self.column[-1][1] += data

    def made_from(self, part):
        """The lines of output that are linked to a source line with this in it."""
        return [text for attributes, text in self.output if "data-link" in attributes
                and part in self.source[int(attributes["data-link"])][1]]


class ReportTest(CommandTest):
    def report(self, source, *options):
        self.write("k.c", source)
        self.written = self.succeed("--report=k.html", "--stats=stats", *options, "k.c")
        self.text = (self.directory / "k.html").read_bytes().decode()
        return Page(self.text)

    def test_both_sides_and_their_links(self):
        self.write("k.c", KERNEL)
        page = self.report(self.succeed("k.c").replace("\n", "\r\n"), BASIC)
        lines = self.read("k.c").splitlines()
        self.assertEqual([text for _, text in page.source], KERNEL.splitlines())
        self.assertEqual([lines[int(row["data-line"]) - 1] for row, _ in page.source],
                         KERNEL.splitlines())
        self.assertIn("\r\n".join(text for _, text in page.output) + "\r\n#else", self.written)
        self.assertRegex("\n".join(page.made_from("a[i][j] +=")), r"x \* y")
        self.assertRegex("\n".join(page.made_from("i < n")), r"for \(.*i < n")
        self.assertNotRegex("\n".join(page.made_from("i < n")), r"x \* y")
        self.assertIn("hoisted <code>x * y</code>", self.text)
        passed = json.loads(self.read("stats"))["checks"]["passed"]
        self.assertIn(f"<b>{passed}</b> checks passed", self.text)

    def test_links_reach_through_a_rewritten_nest(self):
        page = self.report(PRODUCT)
        products = [text for _, text in page.output if re.search(r"\w \* \w", text) and "=" in text]
        self.assertGreater(len(products), 2)
        self.assertLessEqual(set(products), set(page.made_from("c[i][j] +=")))
        self.assertRegex("\n".join(page.made_from("int k = 0")), r"\bk\d+ <")

    def test_assembly_and_inlined_lines(self):
        page = self.report("static double product(double a, double b) { return a * b; }\n"
                           "double f(double a)\n{\n    return product(a, a) / 3;\n}\n",
                           "-S", "--target=riscv64")
        self.assertRegex("".join(page.made_from("a * b")), "fmul")
        self.assertRegex("".join(page.made_from("/ 3")), "fdiv")

    def test_text_stays_text(self):
        plain = self.report(KERNEL).tags
        self.write("<b>'\".c", ODD_TEXT)
        for options in [], ["-S"]:
            self.succeed("--report=k.html", "-w", "-o", "out", *options, "<b>'\".c")
            page = Page((self.directory / "k.html").read_bytes().decode())
            self.assertLessEqual(page.tags, plain)
            shown = "\n".join(text for _, text in page.source)
            self.assertIn(r"caf\xE9 \x1B", shown)
            self.assertIn(r'"</pre></script><img src=x>&lt;\\N\u202Eé"', shown)

    def test_wrong_usage(self):
        self.write("k.c", KERNEL)
        for arguments in ("--report=k.c", "--report=x -o x", "--report=x --restore",
                          "--report=x --emit=rtl", "--report=x -i k.c", "--function=scale"):
            with self.subTest(arguments):
                self.assert_fails(2, "^c2copt: error: ", *arguments.split(), "k.c")
        self.assert_fails(1, "absent/k.html", "--report=absent/k.html", "-i", "k.c")
        self.assertEqual((self.names(), self.read("k.c")), (["k.c"], KERNEL))

    @unittest.skipUnless(CHROMIUM, "needs chromium")
    def test_keyboard_in_a_browser(self):
        self.report(KERNEL.encode() + COPY_ROW.encode() + ODD_TEXT, BASIC, "-w")
        browser = Browser(self.directory / "profile")
        self.addCleanup(browser.close)
        browser.open(self.directory / "k.html")

        def after(*keys):
            browser.press(*keys)
            return browser.value("document.activeElement.textContent")

        self.assertRegex(after("ArrowDown"), "^void scale")
        self.assertRegex(after("r", "r"), "^hoisted")
        self.assertRegex(after("ArrowRight"), r"[ab]\[i\]")
        self.assertEqual(after("ArrowLeft"), KERNEL.splitlines()[-2])
        self.assertGreater(browser.value("document.querySelectorAll('path.lit').length"), 0)
        self.assertRegex(after("n"), "^void copy_row")
        self.assertEqual(after("/", *"odd", "Enter"), "odd")
        self.assertIn("</script><img src=x>", browser.value("document.body.innerText"))
        self.assertNotIn("copy_row", browser.value("document.body.innerText"))
        self.assertEqual(browser.complaints(), [])


class DotTest(CommandTest):
    def drawn(self, *options):
        self.write("graph", self.succeed("--emit=dot", "-w", *options, "k.c"))
        result = self.shell("dot -Tsvg graph")
        self.assertEqual(result.stderr, "")
        return html.unescape(result.stdout)

    def test_loops_and_invariants(self):
        self.write("k.c", KERNEL + COPY_ROW)
        for options in [BASIC], [BASIC, "-S"]:
            picture = self.drawn("--function=scale", *options)
            self.assertEqual(picture.count('class="cluster"'), 2)
            self.assertRegex(self.read("graph"), r'#e6f4ea">[^\n]*= mul %x, %y')
            self.assertNotIn("copy_row", picture)
        self.assertEqual(self.drawn().count("<svg"), 2)
        self.assert_fails(1, "no graph of 'other'", "--emit=dot", "--function=other", "k.c")

    def test_text_stays_text(self):
        self.write("k.c", ODD_TEXT)
        self.assertIn(r"</pre></script><img src=x>&lt;\5c\5cN", self.drawn())
