"""Seeded paths on a seeded document, against xmllint."""
import random
import subprocess

from support import Case

AXES = ("self child descendant descendant-or-self parent ancestor ancestor-or-self following-sibling "
        "preceding-sibling following preceding").split()
TESTS = ["a", "b", "*", "*", "node()", "text()", "comment()", "processing-instruction()", "p:c", "processing-instruction('pi')"]
PREDICATES = ["", "", "[1]", "[2]", "[last()]", "[position() mod 2 = 0]", "[@n > 3]", "[@n = ../@n]", "[. != 'é']", "[b or @m]",
              "[@n <= */@n]", "[not(*)][1]", "[contains(., '2')]", "[* = //b]", "[@n != 2 and a = true()]", "[lang('ca')]"]
USES = ["count({})", "string({})", "name({})", "local-name(({})[last()])", "sum({}/@n)", "string(({}/@*)[2])", "namespace-uri({})",
        "count({} | //b)", "normalize-space({})", "string-length({})", "{} < //@n", "{} = 'x y'", "count({}/namespace::*)"]
CONSTANTS = ["substring('12345', 1.5, 2.6)", "substring('12345', 0 div 0, 3)", "substring('12345', -42, 1 div 0)", "round(-2.5)",
             "translate('--aaa--', 'abc-', 'ABC')", "substring-after('1999/04/01', '/')", "substring-before('abc', 'x')", "-5 mod 2",
             "1 div 0", "0 div 0", "- -1 - 1", "floor(-1.5) + ceiling(1.25)", "'1' = 1.0", "2 > 1 > 0", "boolean('')", "number(' 7 ')"]


def element(pick, depth):
    name = pick(["a", "b", "p:c"])
    attributes = f' n="{pick(range(7))}"' + pick(["", ' m="x &amp; y"', ' xml:lang="ca-ES"', ' p:q="1"'])
    leaves = ["é", " x y ", "2", "<!--note-->", "<?pi data?>", "&lt;"]
    inside = "".join(element(pick, depth - 1) if depth and pick([0, 1, 1]) else pick(leaves) for _ in range(pick([2, 3, 4])))
    return f"<{name}{attributes}>{inside}</{name}>"


class XPath(Case):
    def test_paths_give_what_xmllint_does(self):
        pick = random.Random(5).choice
        (self.folder / "d.xml").write_text(f'<r xmlns:p="urn:p" n="1">{element(pick, 3)}{element(pick, 3)}</r>')
        step = lambda: f"{pick(AXES)}::{pick(TESTS)}{pick(PREDICATES)}"
        paths = CONSTANTS + [pick(USES).format(f"//{pick(TESTS[:5])}{pick(PREDICATES)}/{step()}") for _ in range(600)]
        cells = "".join(f"xpath(d.xml, concat('[', {path}, ']'))\n" for path in paths)
        ours = self.sh("dbedit resolve --no-header --delimiter tab --schema A:M | dbtab", cells.encode()).splitlines()
        self.assertEqual(len(ours), len(paths))
        for path, found in zip(paths, ours):
            # xmllint binds no prefix.
            plain = path.replace("p:c", "*[name() = 'p:c']")
            done = subprocess.run(["xmllint", "--xpath", f"concat('[', {plain}, ']')", "d.xml"],
                                  cwd=self.folder, capture_output=True, text=True, check=True)
            self.assertEqual(found, done.stdout.rstrip("\n"), path)
        self.assertGreater(len(set(ours)), 40)
