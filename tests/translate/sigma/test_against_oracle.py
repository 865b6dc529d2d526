"""Converted models do, event by event, what an independent interpreter of SIGMA does."""

import random

import pytest

from tests.translate.sigma.building import Arc, Mod, cancel, rows
from tests.translate.sigma.oracle import Oracle

VARIABLES = (
    "I:INTEGER J:INTEGER X:REAL Y:REAL A:INTEGER:4 M:REAL:3,3 C:REAL:2,2,2 ENT:REAL:15 RNK:REAL:9"
)
FILES = {"D.DAT": [3, 1.5, 4, 1, 5], "E.TXT": [2, 7, 1]}


def compare(mod, folder, most=40):
    expected, found = Oracle(mod).rows(most), rows(mod.open(folder).model, most)
    for n, ((time, name, values), (our_time, our_name, state)) in enumerate(
        zip(expected, found, strict=False)
    ):
        values = {key: value for key, value in values.items() if value or key in state}
        values = {key: value for key, value in values.items() if not key.startswith("TENT")}
        assert (our_name, our_time) == (name, pytest.approx(time)), n
        assert {key: state[key] for key in values} == pytest.approx(values, abs=1e-9), n
    assert len(found) == len(expected)


def looping(changes, *arcs, **keys):
    vertices = {"Go": changes, "B": ("A[0]=A[0]+1", "J,Y"), "T out": ("A[1]=A[1]+1", "A[2]")}
    return Mod(VARIABLES, vertices, [Arc("Go", "Go", "1"), *arcs], files=FILES, **keys)


@pytest.mark.parametrize(
    "changes",
    [
        "I=I+1,X=I==2&I<4|I>6&I!=8,Y=1<I<2,J=3==I>1,A[0]=(I>2)+(I>3)*2,A[1]=-(I>2),",
        "I=I+1,X=-I^2+2^-I+2^I^.5+I^0,Y=I+-1*I/4-I%3+!I+!(I-2),J=I/2*2,M[1;2]=1E-2*I^5",
        "I=I+1,X=I>3&RND<.7,Y=I>3|RND<.5,J=0*RND+0*ERL{1},M[0;0]=RND-RND/RND",
        "I=7.9-CLK,J=-2.7,A[CLK/7]=I/2,M[A[3]>0;1.9]=I,C[1;0;1]=C[1;0;1]-(I-J),x=y+i",
        "I=CLK+1,X=ERL{I}+3*ERL{1}+ERL{1}*2+ERL{2.7},Y=NOR{I;2}+NOR{1;0}+NOR{RND;RND}",
        "X=BET{2;2}+BET{.5;3}+BET{5;1.5},Y=TRI{.3}+TRI{0}+TRI{1}",
        "X=RND+ERL{1+3*RND}*DISK{D.DAT;RND*3},Y=DISK{D.DAT;DISK{E.TXT;0}-1}",
        "ENT[0]=CLK,I=PUT{1+(RND<.5);1}+PUT{1+I*0;1},J=GET{1+3*RND;1}",
        "X=LN{CLK+1}+SIN{CLK}*COS{2},I=MOD{CLK+.5;3},J=MAX{I>0;MIN{CLK;2.5}},Y=MIN{I>0;I>1}",
        "X=DISK{D.DAT;0},Y=DISK{d.dat;CLK}+DISK{E.TXT;0},I=DISK{ E.TXT ;I+1},J=DISK{D.DAT;7}",
        "ENT[0]=CLK,I=I+PUT{FIF;0}+PUT{FST;0},ENT[0]=9,X=ENT[0]+GET{FST;0}*ENT[0],J=J-GET{LST;2}",
        "I=0,ENT[I]=RND,I=3,ENT[I]=CLK,J=PUT{LIF;CLK}+PUT{FIF;CLK+1},J=GET{LST;CLK}",
    ],
)
def test_changes(changes, tmp_path):
    compare(looping(changes), tmp_path)


@pytest.mark.parametrize(
    "arcs",
    [
        [Arc("Go", "B", attributes="RND*9,RND,RND,CLK"), Arc("Go", "B", "RND", attributes="-1.5")],
        [Arc("Go", "B"), Arc("Go", "T out", ""), Arc("Go", "B", priority="CLK", attributes="3")],
        [Arc("Go", "B", "NOR{0;1}", ""), Arc("B", "T out", "RND", "J", "RND")],
        [Arc("Go", "B", "5"), Arc("Go", "B", "3"), cancel("Go", "B", condition="RND<.5")],
        [Arc("Go", "B", "2.5"), cancel("Go", "B", condition="RND<.2", attributes="*", delay="*")],
        [Arc("Go", "B", "3", attributes="CLK,1"), cancel("Go", "B", attributes="CLK-(RND<.5),1")],
        [Arc("Go", "B", "*"), Arc("Go", "T out", "*", attributes="RND*9"), Arc("B", "T out", "*")],
        [Arc("Go", "B", "RND", "PUT{FIF;1}&RND<.5", "ENT[1],GET{FST;1}+ENT[1]")],
    ],
)
def test_edges(arcs, tmp_path):
    compare(looping("ENT[1]=CLK", *arcs), tmp_path)


@pytest.mark.parametrize("ending", [3, 2.5, ("T out", 3), ("Go", 1)])
def test_endings(ending, tmp_path):
    compare(looping("X=RND", Arc("Go", "T out", "1"), ending=ending), tmp_path)


@pytest.mark.parametrize("arcs", [[], [Arc("Go", "Go", "1", attributes="I+1,1.5")]])
@pytest.mark.parametrize("initial", ["5,2.75,7,.5", "5", "5,1,2,3,4"])
def test_the_first_vertex(arcs, initial, tmp_path):
    vertices = {"Go": ("Y=X+I", "A[J],J,M[J;1],X")}
    compare(Mod(VARIABLES, vertices, arcs, initial=initial, ending=3), tmp_path)


class Writer:
    """Random text whose values stay small, and whose subscripts stay in range."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.numbers = self.pick([["1", "2", "3"], ["1", "2", "3", "1+(I>J)", "3+(RND<.5)"]])
        orders = [["FIF"], ["FIF", "LIF"], ["LIF"], ["INC"], ["DEC"]]
        self.orders = dict(zip("13", (self.pick(orders), self.pick(orders)), strict=True))
        self.orders["2"] = self.orders["1"]

    def expression(self, depth=2):
        pick = self.pick
        if depth == 0:
            return pick(
                [
                    "I",
                    "J",
                    "X",
                    "Y",
                    "A[1]",
                    "ENT[0]",
                    "ENT[1]",
                    "ENT[2]",
                    "M[1;I>0]",
                    "RND",
                    "RND",
                    "CLK",
                    "0",
                    "1",
                    "2",
                    ".5",
                ]
            )
        a, b, number = self.expression(depth - 1), self.expression(depth - 1), pick(self.numbers)
        return pick(
            [
                *(f"{a}{sign}{b}" for sign in ["+", "-", "*", "&", "|", "<", ">=", "==", "!="]),
                *(f"({a})", f"-{a}", f"MAX{{{a};{b}}}", f"{a}/4", f"A[({a})>1]", "2*ERL{1}"),
                *(f"NOR{{{a};1}}", "DISK{D.DAT;0}", "DISK{E.TXT;RND*3}", "ERL{1+(I>RND)}"),
                *[f"PUT{{{pick(self.orders[number[0]])};{number}}}"] * 4,
                *(f"GET{{{option};{number}}}" for option in ("FST", "LST", "KEY")),
                f"CGET{{TENT[1]>{self.expression(0).replace('M[1;I>0]', 'X')};{number}}}",
            ]
        )

    def small(self):
        return f"MIN{{9;MAX{{-9;{self.expression()}}}}}"

    def mod(self):
        pick, names = self.pick, ["Go", "1", "T out"]
        targets = ["I", "J", "X", "Y", "A[1]", "A[J>0]", "M[1;1]", "ENT[0]", "ENT[1]", "ENT[2]"]
        vertices = {
            name: (
                ",".join(f"{pick(targets)}={self.small()}" for _ in range(4)),
                ",".join(self.random.sample(targets, pick([0, 1, 2]))),
            )
            for name in names
        }
        vertices = {"Run": "RNK[1]=1,RNK[2]=2,RNK[4]=1", **vertices}
        arcs = [Arc("Run", "Go"), Arc("Go", "Go", "1")]
        for _ in range(5):
            ends, condition = (pick(names), pick(names)), pick(["1==1", self.expression()])
            attributes = ",".join(self.small() for _ in range(pick([0, 1, 3])))
            delay = pick(["0", "1", "RND", f"1+({self.expression()})"])
            arc = Arc(*ends, delay, condition, attributes, pick("156"))
            arcs.append(pick([arc] * 5 + [cancel(*ends, condition=condition)]))
        seed = self.random.randrange(1, 65535)
        return Mod(VARIABLES, vertices, arcs, files=FILES, seed=seed)


@pytest.mark.parametrize("seed", range(40))
def test_random_models(seed, tmp_path):
    compare(Writer(seed).mod(), tmp_path, most=30)
