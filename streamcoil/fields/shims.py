"""MRI shims. Vendors disagree on signs and scales, so here the first monomial in the name has coefficient 1."""

import math
from collections import defaultdict
from fractions import Fraction
from itertools import product

from streamcoil.fields.harmonics import Harmonics
from streamcoil.fields.wanted import WantedField
from streamcoil.spec.field import SHIMS


def shim_field(name: str, strength: float) -> WantedField:
    """The field whose Bz is `strength` times the shim's polynomial."""
    l, m = SHIMS[name]
    monomials = _bz_monomials(l, m)
    leading = monomials[0, 3, l - 3] if m == -3 else next(iter(monomials.values()))
    polynomial = _written({powers: weight / leading for powers, weight in monomials.items()})
    unit = "T" + ("/m" if l else "") + _superscript(l)
    note = f"Shim {name} is Bz = {strength:g} {unit} × ({polynomial})."
    return WantedField((Harmonics.from_terms([(l, m, strength / leading)]),), notes=(note,))


def _bz_monomials(l: int, m: int) -> dict[tuple[int, int, int], Fraction]:
    """Bz of the term G_lm = 1 by powers of (x, y, z), highest in z and then in x first.

    It is l! Σ_k (−ρ²/4)^k z^(l−|m|−2k) / (k! (|m|+k)! (l−|m|−2k)!) times the real or imaginary part of (x + iy)^|m|.
    """
    order = abs(m)
    monomials: dict[tuple[int, int, int], Fraction] = defaultdict(Fraction)
    for k in range((l - order) // 2 + 1):
        z = l - order - 2 * k
        weight = Fraction(math.factorial(l), (-4) ** k * math.prod(map(math.factorial, (k, order + k, z))))
        for j, i in product(range(k + 1), range(m < 0, order + 1, 2)):
            y = 2 * j + i
            monomials[l - z - y, y, z] += weight * math.comb(k, j) * math.comb(order, i) * (-1) ** (i // 2)
    return {powers: weight for powers, weight in monomials.items() if weight}


def _written(monomials: dict[tuple[int, int, int], Fraction]) -> str:
    text = ""
    for powers, weight in monomials.items():
        letters = "".join(axis + _superscript(power) for axis, power in zip("xyz", powers, strict=True) if power)
        factor = "" if abs(weight) == 1 and letters else f"{abs(weight)} "
        text += f" {'−' if weight < 0 else '+'} {factor}{letters}"
    return text.removeprefix(" +").strip()


def _superscript(power: int) -> str:
    return "" if power < 2 else "⁰¹²³⁴⁵⁶⁷⁸⁹"[power]
