import pytest

import desktop_des
from desktop_des.support import bundled
from desktop_des.translate.c import parsing, selection
from desktop_des.translate.exports import program


def declarations(source, *options):
    return list(parsing.declarations_in(parsing.with_options(parsing.tokens_of(source), options)))


@pytest.mark.parametrize(
    ("source", "names"),
    [
        ("static int\nf(int a) {\n    int b = a;\n\n    return b; /* } */\n}", {"f"}),
        ("static void f(void) { puts(\"};\"); putchar('}'); }", {"f"}),
        ("/* As in g(x); or so. */\nstatic Int f(void);", {"f"}),
        ("static Int a = LIMIT, *b, c[SIZE] = {X, Y};", {"a", "b", "c"}),
        ("typedef struct Node { struct Node *next; int (*f)(void); } Link;", {"Node", "Link"}),
        ("static struct { Int a, b; } both;", {"both"}),
        ("enum { A = LIMIT, B, C };", {"A", "B", "C"}),
        ("typedef void Report(const char *name);", {"Report"}),
    ],
)
def test_a_declaration_is_found_whatever_its_layout(source, names):
    found = declarations(f"{source}\nint after;\n")
    assert [(each.text, each.defines) for each in found] == [
        (source, names),
        ("int after;", {"after"}),
    ]


NESTED = """\
#if USES_A || USES_B
int a;
#if USES_C
int c;
#else
int not_c;
#endif
#endif
/*
#if USES_D
*/
int always;
"""


@pytest.mark.parametrize(
    ("options", "names"),
    [
        (["USES_C"], ["always"]),
        (["USES_B"], ["a", "not_c", "always"]),
        (["USES_A", "USES_C"], ["a", "c", "always"]),
    ],
)
def test_options_nest_and_are_not_read_from_comments(options, names):
    assert [name for each in declarations(NESTED, *options) for name in each.defines] == names


def test_other_conditionals_are_left_for_the_compiler():
    source = "#ifdef X\n#define Y 1\n#else\n#define Y 2\n#endif"
    assert declarations(f"{source}\n") == [parsing.Declaration(source, frozenset(), True)]


@pytest.mark.parametrize(
    "source",
    [
        "#if USES_A && USES_B\n#endif\n",
        "#ifdef USES_A\n#endif\n",
        "#if USES_A\n#elif X\n#endif\n",
        "#if USES_A\n",
        "int (*f)(void);\n",
        "int f(void) {\n",
    ],
)
def test_what_cannot_be_read_is_not_guessed_at(source):
    with pytest.raises(AssertionError):
        declarations(source)


def test_the_quick_scan_finds_the_names_that_the_lexer_does():
    text = program(".c", desktop_des.load(bundled.SAMPLES / "job_shop.json")).text
    tokens = [token for token in parsing.tokens_of(text) if token.kind != "directive"]
    code = [token for token in tokens if token.kind != "space"]
    expected = {
        token.text
        for far, near, token in zip(code, code[1:], code[2:], strict=False)
        if token.kind == "name" and near.text != "." and far.text + near.text != "->"
    }
    keywords = {token.text for token in tokens if token.kind == "other"}
    assert parsing.names_in("".join(token.text for token in tokens)) - keywords == expected


def test_each_declaration_of_the_runtime_defines_a_name():
    listed = selection.declarations(frozenset({"USES_SFC64"}))
    assert [each.text for each in listed if not (each.defines or each.is_directive)] == []
