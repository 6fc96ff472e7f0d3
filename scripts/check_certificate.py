"""Prints the bound that a certificate of version 1 or 3 proves, by the rules of docs/certificates.md.

The instance is a PACE file (.gr), or CSV with a header and the columns source, target, weight.
The constraints are tables of text, with or without a header. The bound then holds for the
partitions that meet them.
"""

import argparse
import csv
import sys
from collections import Counter, defaultdict
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise, product

Pair = tuple[str, str]
ROWS, SIDES = ("star", "sets", "cycle"), ("apart", "together")
PAIR_TITLES = {"source", "from"}, {"target", "to"}
GROUP_TITLES = {"vertex", "id"}, {"group", "source", "table"}


def require(holds: object, rule: str) -> None:
    if not holds:
        sys.exit(f"refused: {rule}")


def pair(a: str, b: str) -> Pair:
    return (a, b) if a < b else (b, a)


def names(cells: list[str]) -> list[str]:
    found = [cell.removeprefix("'") for cell in cells]
    require(len(vertices.intersection(found)) == len(found), f"bad vertices {cells}")
    return found


def two_columns(path: str | None, titles: tuple[set[str], set[str]]) -> list[Pair]:
    """The columns with such titles, or else the first two after any row numbers."""
    if path is None:
        return []
    with open(path, encoding="utf-8-sig", newline="") as file:
        lines = [line for line in file if line.strip()] or [","]
    separator = next((mark for mark in ",;\t" if mark in lines[0]), " ")
    table = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    top = [cell.strip().lower() for cell in table[0]]
    found = [at for known in titles for at, cell in enumerate(top) if cell in known]
    is_numbered = len(top) > 2 and not top[0]
    a, b = found if len(found) == 2 else (1, 2) if is_numbered else (0, 1)
    body = table[len(found) == 2 or is_numbered :]
    cells = ([cell.strip().removeprefix("'") for cell in row] for row in body)
    return [(row[a], row[b]) for row in cells if len(row) > max(a, b) and row[b]]


def is_given(p: Pair, side: str) -> bool:
    return p in links[side] or side == "apart" and bool(groups[p[0]] & groups[p[1]])


def inequality(word: str, cells: list[str]) -> tuple[dict[Pair, int], int]:
    """The coefficient of each pair, and the limit."""
    size, members = int(cells.pop(0)) if word == "sets" else 1, names(cells)
    require(0 < size < len(members) - (word == "cycle"), f"too few vertices in {cells}")
    s, t = members[:size], members[size:]
    if word == "cycle":
        path = {pair(*p): 1 for p in pairwise(members)}
        return path | {pair(s[0], t[-1]): -1}, len(t) - 1
    inside = {pair(*p): -1 for side in (s, t) for p in combinations(side, 2)}
    return inside | {pair(*p): 1 for p in product(s, t)}, min(len(s), len(t))


def packing() -> Fraction:
    bound, used = Fraction(0), dict[Pair, Fraction]()
    for word, text, *cells in rows:
        require(word in ("star", "cycle") and Fraction(text) > 0, f"bad row {word}")
        signs, limit = inequality(word, cells)
        for p, sign in signs.items():
            used[p] = used.get(p, 0) + Fraction(text)
            require(used[p] <= sign * weights.get(p, unlisted), f"{p} is overused")
        bound += Fraction(text) * (list(signs.values()).count(1) - limit)
    return bound


def tree(unit: Fraction, denominator: int) -> Fraction:
    @cache
    def w(p: Pair) -> int:
        units = weights.get(p, unlisted) / unit
        require(units.denominator == 1, f"{p} is off the unit")
        require(p not in taken, f"{p} is in two trees")
        taken.add(p)
        return int(units) * denominator

    def terms(p: Pair) -> tuple[int, int]:
        return max(w(p), 0), max(-w(p), 0) + loads[p]

    require(unit > 0 and denominator > 0, "bad piece")
    require(unit % instance_unit == 0, "the unit is finer than the instance's")
    fixed, waiting = dict[Pair, int](), list[tuple[dict[Pair, int], int]]()
    loads, limits, value, bound, closed, last = Counter[Pair](), 0, 0, 0, [], "piece"
    for word, *cells in rows:
        if word != "fix" and last not in ROWS:
            loads, limits = Counter(), 0
        if word in ROWS:
            require((y := int(cells[0])) > 0, "a multiplier is not positive")
            signs, limit = inequality(word, cells[1:])
            loads.update({p: sign * y for p, sign in signs.items()})
            limits += y * limit
        elif word == "bound":
            value = sum(terms(p)[side] for p, side in fixed.items()) - limits
            value += sum(min(terms(p)) for p in loads if p not in fixed)
            bound = max(bound, -(-value // denominator))
        elif word == "fix" and last in ("bound", "fix") and cells[0] in SIDES:
            require((p := pair(*names(cells[1:]))) not in fixed, "fixed twice")
            fixed[p] = SIDES.index(cells[0])
            other_way = value - min(terms(p)) + terms(p)[1 - fixed[p]]
            closed.append(max(bound, -(-other_way // denominator)))
        elif word == "given" and last not in ROWS and cells[0] in SIDES:
            w(p := pair(*names(cells[1:])))
            require(is_given(p, cells[0]), f"no constraint has {p} {cells[0]}")
            require(p not in fixed, "fixed twice")
            fixed[p] = SIDES.index(cells[0])
        elif word == "branch" and last not in ROWS:
            w(p := pair(*names(cells)))
            require(p not in fixed, "fixed twice")
            waiting.append(({**fixed, p: 0}, bound))
            fixed[p] = 1
        else:
            require(word == "leaf" and last not in ROWS, f"{word} cannot follow {last}")
            closed.append(bound)
            if not waiting:
                return unit * min(closed)
            fixed, bound = waiting.pop()
        last = word
    sys.exit("refused: a leaf is missing")


parser = argparse.ArgumentParser(
    usage="%(prog)s INSTANCE CERTIFICATE [WEIGHT OF UNLISTED PAIRS] [options]",
    description=__doc__,
)
for flag in ("--must-link", "--cannot-link", "--one-per"):
    parser.add_argument(flag, metavar="FILE")
# As a declared argument, a weight such as -1e3 would be taken for a flag.
options, arguments = parser.parse_known_args()
if len(arguments) not in (2, 3) or any(word.startswith("--") for word in arguments):
    parser.error(f"unexpected arguments: {arguments}")

links = {
    side: {pair(*p) for p in two_columns(path, PAIR_TITLES)}
    for side, path in zip(SIDES, (options.cannot_link, options.must_link))
}
groups = defaultdict[str, set[str]](set)
for vertex, group in two_columns(options.one_per, GROUP_TITLES):
    groups[vertex].add(group)

weights, is_pace = dict[Pair, Fraction](), arguments[0].endswith(".gr")
unlisted = Fraction(arguments[2] if len(arguments) > 2 else -is_pace)
denominators = {unlisted.denominator}
with open(arguments[0], encoding="utf-8-sig", newline="") as file:
    if is_pace:
        top, *edges = [row for row in map(str.split, file) if row and row[0][0] != "c"]
        vertices = {str(v + 1) for v in range(int(top[2]))}
        weights = {pair(a, b): Fraction(1) for a, b in edges}
    else:
        for a, b, weight, *_ in list(filter(None, csv.reader(file)))[1:]:
            weights[pair(a, b)] = weights.get(pair(a, b), 0) + Fraction(weight)
            denominators.add(Fraction(weight).denominator)
        vertices = {v for p in weights for v in p}
places = (k for k in range(400) if all(10**k % d == 0 for d in denominators))
instance_unit = Fraction(1, 10 ** next(places, 400))

with open(arguments[1], encoding="utf-8-sig", newline="") as file:
    rows = filter(None, ([cell for cell in row if cell] for row in csv.reader(file)))
    version, taken = ",".join(next(rows, [])), set[Pair]()
    require(version in [f"corrclust-certificate,{v}" for v in "13"], "unknown version")
    total = packing() if version.endswith("1") else Fraction(0)
    for word, *cells in rows:
        require(word == "piece" and len(cells) == 2, f"{word} is outside any tree")
        total += tree(Fraction(cells[0]), int(cells[1]))
print(total)
