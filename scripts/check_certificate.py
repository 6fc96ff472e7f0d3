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


def require(holds: object, rule: str) -> None:
    if not holds:
        sys.exit(f"refused: {rule}")


def pair(a: str, b: str) -> Pair:
    return (a, b) if a < b else (b, a)


def names(cells: list[str]) -> list[str]:
    found = [cell.removeprefix("'") for cell in cells]
    require(
        len(set(found)) == len(found) and vertices.issuperset(found),
        f"bad vertices {cells}",
    )
    return found


def inequality(word: str, cells: list[str]) -> tuple[list[Pair], list[Pair], int]:
    """The pairs that count +1, those that count -1, and the limit."""
    size, members = (
        (int(cells[0]), names(cells[1:])) if word == "sets" else (1, names(cells))
    )
    require(0 < size < len(members) - (word == "cycle"), f"too few vertices in {cells}")
    if word == "cycle":
        return (
            [pair(*p) for p in pairwise(members)],
            [pair(members[0], members[-1])],
            len(members) - 2,
        )
    s, t = members[:size], members[size:]
    inside = [pair(*p) for side in (s, t) for p in combinations(side, 2)]
    return [pair(*p) for p in product(s, t)], inside, min(len(s), len(t))


def packing() -> Fraction:
    bound, used = Fraction(0), dict[Pair, Fraction]()
    for word, text, *cells in rows:
        require(
            word in ("star", "cycle") and Fraction(text) > 0, f"bad row {word},{text}"
        )
        friends, enemies, limit = inequality(word, cells)
        for p, sign in [(p, 1) for p in friends] + [(p, -1) for p in enemies]:
            used[p] = used.get(p, 0) + Fraction(text)
            require(
                used[p] <= sign * weights.get(p, unlisted),
                f"{p} has the wrong sign or is overused",
            )
        bound += Fraction(text) * (len(friends) - limit)
    return bound


def tree(unit: Fraction, denominator: int, taken: set[Pair]) -> Fraction:
    @cache
    def w(p: Pair) -> int:
        units = weights.get(p, unlisted) / unit
        require(
            units.denominator == 1 and p not in taken,
            f"{p} is in two trees, or off the unit",
        )
        taken.add(p)
        return int(units) * denominator

    def terms(p: Pair) -> tuple[int, int]:
        return max(w(p), 0), max(-w(p), 0) + loads[p]

    require(unit > 0 and denominator > 0, "bad piece")
    fixed, bound, closed, waiting = (
        dict[Pair, bool](),
        0,
        [],
        list[tuple[dict[Pair, bool], int]](),
    )
    loads, limits, value, last = Counter[Pair](), 0, 0, "piece"
    for word, *cells in rows:
        is_collecting = last in ("star", "sets", "cycle")
        if word != "fix" and not is_collecting:
            loads, limits = Counter(), 0
        if word in ("star", "sets", "cycle"):
            plus, minus, limit = inequality(word, cells[1:])
            require((y := int(cells[0])) > 0, "a multiplier is not positive")
            for p, load in [(p, y) for p in plus] + [(p, -y) for p in minus]:
                loads[p] += load
            limits += y * limit
        elif word == "bound":
            value = sum(terms(p)[side] for p, side in fixed.items()) - limits
            value += sum(min(terms(p)) for p in loads if p not in fixed)
            bound = max(bound, -(-value // denominator))
        elif (
            word == "fix"
            and last in ("bound", "fix")
            and cells[0] in ("together", "apart")
        ):
            p, side = pair(*names(cells[1:])), cells[0] == "together"
            require(p not in fixed, f"{p} is fixed already")
            closed.append(
                max(
                    bound,
                    -(-(value - min(terms(p)) + terms(p)[not side]) // denominator),
                )
            )
            fixed[p] = side
        elif word == "branch" and not is_collecting:
            w(p := pair(*names(cells)))
            require(p not in fixed, f"{p} is fixed already")
            waiting.append(({**fixed, p: False}, bound))
            fixed[p] = True
        else:
            require(
                word == "leaf" and not is_collecting, f"{word} cannot follow {last}"
            )
            closed.append(bound)
            if not waiting:
                return unit * min(closed)
            fixed, bound = waiting.pop()
        last = word
    sys.exit("refused: a leaf is missing")


with open(sys.argv[1], encoding="utf-8-sig", newline="") as file:
    if is_pace := sys.argv[1].endswith(".gr"):
        top, *edges = [
            line.split() + ["1"] for line in file if line.strip() and line[0] != "c"
        ]
    else:
        top, *edges = filter(None, csv.reader(file))
vertices = (
    {str(v + 1) for v in range(int(top[2]))}
    if is_pace
    else {v for e in edges for v in e[:2]}
)
unlisted = Fraction(sys.argv[3] if len(sys.argv) > 3 else -is_pace)
weights = dict[Pair, Fraction]()
for a, b, weight, *_ in edges:
    weights[pair(a, b)] = Fraction(weight) + (
        0 if is_pace else weights.get(pair(a, b), 0)
    )

with open(sys.argv[2], encoding="utf-8-sig", newline="") as file:
    rows = filter(None, ([cell for cell in row if cell] for row in csv.reader(file)))
    header, taken = ",".join(next(rows, [])), set[Pair]()
    require(
        header in ("corrclust-certificate,1", "corrclust-certificate,3"),
        "unknown version",
    )
    total = packing() if header.endswith("1") else Fraction(0)
    for word, *cells in rows:
        require(word == "piece" and len(cells) == 2, f"{word} is outside any tree")
        total += tree(Fraction(cells[0]), int(cells[1]), taken)
print(total)
