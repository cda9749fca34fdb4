"""Seeded random feature code that covers the grammar, with one statement on each line."""

import random
from collections.abc import Callable

LETTERS = list("abcdef")
NUMBERED = ["a.08", "a.09", "a.10", "a.11"]
# Legal names that look like something else.
ODD = ["table", "anchor", "script", "name", "required", "x-y", "cid00007", "f_f", "_part", "a+b"]
BASES = LETTERS + NUMBERED + ODD
MARKS = ["acute", "grave", "dot", "ring"]
GLYPHS = BASES + MARKS

SYSTEMS = [("DFLT", "dflt"), ("DFLT", "ENG"), ("latn", "dflt"), ("latn", "TRK"), ("latn", "ROM")]
SYSTEMS += [("cyrl", "dflt"), ("cyrl", "SRB"), ("grek", "ELL")]
LOOKUP_NAMES = ["one", "Two.2", "table", "mark", "sub", "feature", "a", "anchor", "by_name", "x-y"]
TAGS = ["liga", "calt", "kern", "mark", "ss01", "cv02", "vkrn", "TEST", "ab"]
SUBSTITUTIONS = ["single", "multiple", "ligature", "alternate", "reverse", "context", "context"]
POSITIONS = ["adjust", "pair", "pair", "cursive", "base", "to_ligature", "to_mark", "pos_context"]


class Writer:
    """Writes one file. Its numbers come from `values`, so that masters can differ in those."""

    def __init__(self, seed: int, values: int = 0, *, is_master: bool = False) -> None:
        self.rng, self.values = random.Random(seed), random.Random(f"{seed} {values}")
        self.is_master = is_master
        self.varies = not is_master and self.rng.random() < 0.3
        self.lines: list[str] = []
        self.classes: list[str] = []
        self.lookups: dict[str, list[str]] = {"sub": [], "pos": []}
        self.free_names = self.rng.sample(LOOKUP_NAMES, len(LOOKUP_NAMES))

    def chance(self, share: float) -> bool:
        return self.rng.random() < share

    def some(self, make: Callable[[], str], least: int, most: int) -> str:
        return " ".join(make() for _ in range(self.rng.randint(least, most)))

    def add(self, line: str) -> None:
        if self.chance(0.1):
            line = line.replace(" [", "[").replace("] ", "]").replace("' ", "'").replace(" <", "<")
        elif self.chance(0.1):
            line = line.replace(" ", " \t").replace("'", " '").replace(";", " ;")
        self.lines.append(line + self.rng.choice(["", "", "", " # sub a by b; }", ";"]))

    def glyph(self) -> str:
        name = self.rng.choice(self.rng.choice([LETTERS[:3], LETTERS, GLYPHS]))
        if name == "cid00007":
            return "\\7"
        return "\\" + name if self.chance(0.1) else name

    def bracketed(self) -> str:
        if self.chance(0.2):
            return self.rng.choice(["[a-c]", "[b - e]", "[a.08 - a.11]", "[a.09-a.10 x-y]"])
        if self.classes and self.chance(0.2):
            return f"[{self.rng.choice(self.classes)} {self.glyph()}]"
        return f"[{self.some(self.glyph, 1, 4)}]"

    def operand(self) -> str:
        if self.classes and self.chance(0.2):
            return self.rng.choice(self.classes)
        return self.bracketed() if self.chance(0.4) else self.glyph()

    def number(self) -> str:
        first = self.values.choice(
            [0, 10, self.values.randint(-99, 99), self.values.randint(-99, 99)]
        )
        if not (self.varies and self.chance(0.3)):
            return str(first)
        others = self.rng.sample(["wght=1000", "wght=600", "wdth=200", "wght=1000,wdth=200"], 2)
        entries = " ".join(f"{place}:{self.values.randint(-99, 99)}" for place in others)
        return f"({self.rng.choice(['wght=200:', ''])}{first} {entries})"

    def device(self) -> str:
        return self.rng.choice(["<device NULL>", "<device 11 -1, 12 3>", "<device 9 70, 12 -9>"])

    def value(self) -> str:
        if self.chance(0.5):
            return self.number()
        if self.chance(0.2):
            return self.rng.choice(["<NULL>", "<Tight>", "<0 0 0 0>"])
        if self.chance(0.15):
            return f"<1 2 3 4 {self.some(self.device, 4, 4)}>"
        return f"<{self.some(self.number, 4, 4)}>"

    def anchor(self, *, may_be_null: bool = True) -> str:
        if self.chance(0.25):
            special = ["<anchor Top>", "<anchor 5 6 contourpoint 1>"]
            special.append(f"<anchor 7 8 {self.some(self.device, 2, 2)}>")
            return self.rng.choice(special + ["<anchor NULL>"] * may_be_null)
        return f"<anchor {self.number()} {self.number()}>"

    def attachments(self) -> str:
        classes = self.rng.sample(["@TOP", "@BOTTOM"], self.rng.randint(1, 2))
        return " ".join(f"{self.anchor()} mark {name}" for name in classes)

    def around(self, marked: str) -> str:
        return f"{self.some(self.operand, 0, 2)} {marked} {self.some(self.operand, 0, 2)}".strip()

    def contextual(self, keyword: str, table: str) -> str | None:
        """An `ignore`, or a rule that calls lookups."""
        if self.chance(0.2):
            contexts = [self.around(self.operand() + "'") for _ in range(self.rng.randint(1, 2))]
            return f"ignore {keyword} {', '.join(contexts)};"
        if not self.lookups[table] or self.chance(0.5):
            return None

        def call() -> str:
            return f"lookup {self.rng.choice(self.lookups[table])}"

        marked = f"{self.operand()}' {self.some(call, 1, 2)} "
        marked += self.some(lambda: f"{self.operand()}' {self.some(call, 0, 1)}", 0, 2)
        return f"{keyword} {self.around(marked)};"

    def substitution(self, kind: str) -> str:
        sub, mark = self.rng.choice(["sub", "substitute"]), ""
        if kind == "reverse":
            pattern = self.around(self.operand() + "'") if self.chance(0.8) else self.glyph()
            return f"{self.rng.choice(['rsub', 'reversesub'])} {pattern} by {self.glyph()};"
        if kind == "context":
            if rule := self.contextual(sub, "sub"):
                return rule
            kind, mark = self.rng.choice(SUBSTITUTIONS[:4]), "'"
        if kind == "alternate":
            old, new = self.glyph() + mark, f"from {self.bracketed()}"
        elif kind == "ligature" and (mark or self.chance(0.8)):
            old, new = self.some(lambda: self.operand() + mark, 2, 3), f"by {self.glyph()}"
        elif self.chance(0.3):
            old = f"[{' '.join(self.rng.sample(BASES, 2))}]{mark}"
            count = 1 if kind != "multiple" else 2
            new = "by " + self.some(lambda: f"[{self.glyph()} {self.glyph()}]", count, count)
        elif kind == "multiple":
            old, new = self.operand() + mark, f"by {self.some(self.glyph, 2, 3)}"
            new = "by NULL" if mark and self.chance(0.2) else new
        else:
            old, new = self.operand() + mark, f"by {self.glyph()}"
        return f"{sub} {self.around(old) if mark else old} {new};"

    def pair(self, pos: str) -> str:
        start = self.rng.choice(["", "", "", "enum ", "enumerate "]) + pos
        if not self.is_master and self.chance(0.2):
            return f"{start} {self.operand()} {self.value()} {self.operand()} {self.value()};"
        rule = f"{start} {self.operand()} {self.operand()} {self.value()};"
        # Masters need not kern the same pairs.
        return "" if self.is_master and self.values.random() < 0.25 else rule

    def position(self, kind: str) -> str:
        pos = self.rng.choice(["pos", "position"])
        if kind == "adjust":
            return f"{pos} {self.operand()} {self.value()};"
        if kind == "pair":
            return self.pair(pos)
        if kind == "cursive":
            return f"{pos} cursive {self.operand()} {self.anchor()} {self.anchor()};"
        if kind == "base":
            return f"{pos} base {self.operand()} {self.attachments()};"
        if kind == "to_mark":
            return f"{pos} mark {self.rng.choice([*MARKS, '@TOP'])} {self.attachments()};"
        if kind == "to_ligature":
            second = self.rng.choice([self.attachments(), "<anchor NULL>"])
            return f"{pos} ligature {self.operand()} {self.attachments()} ligComponent {second};"
        if rule := self.contextual(pos, "pos"):
            return rule
        if self.chance(0.2):
            return f"{pos} {self.operand()}' {self.operand()} {self.value()};"
        marked = self.some(lambda: f"{self.operand()}' {self.value()}", 1, 2)
        return f"{pos} {self.around(marked)};"

    def rules(self, kind: str) -> None:
        if kind == "pair" and self.is_master:
            self.add(f"pos f f {self.number()};")
        for index in range(self.rng.randint(1, 8 if kind == "pair" else 4)):
            if index and self.chance(0.1):
                self.add("subtable;")
            self.add(self.substitution(kind) if kind in SUBSTITUTIONS else self.position(kind))

    def flag(self) -> None:
        words = ["0", "8", "IgnoreMarks", "RightToLeft IgnoreLigatures", "IgnoreBaseGlyphs"]
        words += ["UseMarkFilteringSet [acute dot]", "UseMarkFilteringSet @TOP RightToLeft"]
        words += ["MarkAttachmentType [acute grave]", "MarkAttachmentType [dot]"]
        self.add(f"lookupflag {self.rng.choice(words)};")

    def lookup_block(self) -> None:
        if not self.free_names:
            return
        name, kind = self.free_names.pop(), self.rng.choice(SUBSTITUTIONS + POSITIONS)
        self.add(f"lookup {name} {'useExtension ' * self.chance(0.2)}{{")
        if self.chance(0.3):
            self.flag()
        self.rules(kind)
        self.add(f"}} {name};")
        if kind != "reverse":
            self.lookups["sub" if kind in SUBSTITUTIONS else "pos"].append(name)

    def language(self) -> None:
        if self.chance(0.4):
            self.add(f"script {self.rng.choice(['DFLT', 'latn', 'latn', 'cyrl', 'grek'])};")
            return
        tags = self.rng.choice(["dflt", "TRK", "ROM", "SRB", "ENG", "TRK ROM", "NLD"])
        inherits = self.rng.choice(["", "", " exclude_dflt", " include_dflt"])
        self.add(f"language {tags}{inherits}{' required' * self.chance(0.05)};")

    def feature(self, tag: str, heading: str = "", *, has_languages: bool = True) -> None:
        self.add(f"{heading or f'feature {tag}'} {{")
        for _ in range(self.rng.randint(1, 7)):
            known = self.lookups["sub"] + self.lookups["pos"]
            if has_languages and self.chance(0.3):
                self.language()
            elif self.chance(0.15):
                self.flag()
            elif known and self.chance(0.2):
                self.add(f"lookup {self.rng.choice(known)};")
            elif self.chance(0.15):
                self.lookup_block()
            elif self.chance(0.05):
                self.define_class()
            else:
                self.rules(self.rng.choice(SUBSTITUTIONS + POSITIONS))
        if tag == "ss01" and self.chance(0.5):
            self.add(r'featureNames { name "Caf\00e9"; name 1 "Caf\8e"; name 3 1 0x407 "Ü"; };')
        if tag == "cv02" and self.chance(0.5):
            label = 'ParamUILabelNameID { name "Left"; }; ParamUILabelNameID { name "Right"; };'
            self.add(
                f'cvParameters {{ FeatUILabelNameID {{ name "A"; }}; {label} Character 0x61; }};'
            )
        self.add(f"}} {tag};")

    def define_class(self) -> None:
        name = self.rng.choice(["@A", "@b.c", "@1-2", "@mark"])
        self.add(f"{name} = {self.bracketed()};")
        self.classes.append(name)

    def variations(self) -> None:
        # feaLib applies only the first block that holds, so these do not overlap.
        self.add("conditionset light { wght 0 450; } light;")
        self.add("conditionset heavy { wght 500.5 2000; wdth 100 150; } heavy;")
        if self.chance(0.5):
            self.feature("rlig", has_languages=False)
        for name in self.rng.sample(["light", "heavy"], self.rng.randint(1, 2)):
            self.feature("rlig", f"variation rlig {name}", has_languages=False)

    def aalt(self) -> None:
        # With languages, the order of feaLib's alternates changes from run to run.
        self.feature("salt", has_languages=False)
        self.feature("ss02", has_languages=False)
        self.add("feature aalt {")
        statements = ["feature salt;", "feature ss02;", "sub a from [f e];", "sub [a b] by d;"]
        statements += [f"lookup {name};" for name in self.lookups["sub"][:1]]
        for statement in self.rng.sample(statements, self.rng.randint(1, 3)):
            self.add(statement)
        self.add("} aalt;")

    def file(self) -> list[str]:
        systems = self.rng.sample(SYSTEMS, self.rng.randint(0, 5))
        for script, language in sorted(systems, key=lambda s: (s[0] != "DFLT", s != SYSTEMS[0])):
            self.add(f"languagesystem {script} {language};")
        self.add("anchorDef 120 -20 Top;")
        self.add("valueRecordDef <-5 0 -10 0> Tight;")
        self.add(f"markClass acute {self.anchor(may_be_null=False)} @TOP;")
        self.add(f"markClass [dot] {self.anchor(may_be_null=False)} @BOTTOM;")
        for _ in range(self.rng.randint(0, 3)):
            self.define_class()
        for _ in range(self.rng.randint(0, 3)):
            self.lookup_block()
        for _ in range(self.rng.randint(1, 4)):
            self.feature(self.rng.choice(TAGS))
        if self.chance(0.2):
            self.aalt()
        if self.varies and self.chance(0.5):
            self.variations()
        if self.chance(0.7):
            self.add(f"markClass [grave] {self.anchor(may_be_null=False)} @TOP;")
        if self.chance(0.4):
            classes = f"GlyphClassDef [a-c], [d f_f], [{' '.join(MARKS)}], ;"
            carets = f"LigatureCaretByPos f_f 200 {self.number()}; LigatureCaretByIndex d 2;"
            self.add(f"table GDEF {{ {classes} {carets} Attach [a b] 3 1; }} GDEF;")
        if self.chance(0.1):
            self.lines.append("anon sbit {\n sub a by ; ' \" }\n} sbit;")
        return self.lines
