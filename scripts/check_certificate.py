"""Prints the bound that a certificate of version 1 or 3 proves, by the rules of docs/certificates.md.

Usage: check_certificate.py INSTANCE CERTIFICATE [WEIGHT OF UNLISTED PAIRS]
The instance is a PACE file (.gr), or CSV with a header and the columns source, target, weight.
"""

import csv
import sys
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise, product

Pair = tuple[str, str]
ROWS, SIDES = ("star", "sets", "cycle"), ("apart", "together")


def require(holds: object, rule: str) -> None:
    if not holds:
        sys.exit(f"refused: {rule}")


def pair(a: str, b: str) -> Pair:
    return (a, b) if a < b else (b, a)


def names(cells: list[str]) -> list[str]:
    found = [cell.removeprefix("'") for cell in cells]
    require(len(vertices.intersection(found)) == len(found), f"bad vertices {cells}")
    return found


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


weights, is_pace = dict[Pair, Fraction](), sys.argv[1].endswith(".gr")
unlisted = Fraction(sys.argv[3] if len(sys.argv) > 3 else -is_pace)
with open(sys.argv[1], encoding="utf-8-sig", newline="") as file:
    if is_pace:
        top, *edges = [row for row in map(str.split, file) if row and row[0][0] != "c"]
        vertices = {str(v + 1) for v in range(int(top[2]))}
        weights = {pair(a, b): Fraction(1) for a, b in edges}
    else:
        for a, b, weight, *_ in list(filter(None, csv.reader(file)))[1:]:
            weights[pair(a, b)] = weights.get(pair(a, b), 0) + Fraction(weight)
        vertices = {v for p in weights for v in p}

with open(sys.argv[2], encoding="utf-8-sig", newline="") as file:
    rows = filter(None, ([cell for cell in row if cell] for row in csv.reader(file)))
    version, taken = ",".join(next(rows, [])), set[Pair]()
    require(version in [f"corrclust-certificate,{v}" for v in "13"], "unknown version")
    total = packing() if version.endswith("1") else Fraction(0)
    for word, *cells in rows:
        require(word == "piece" and len(cells) == 2, f"{word} is outside any tree")
        total += tree(Fraction(cells[0]), int(cells[1]))
print(total)
