"""How many different words, pairs or triples a run of independent keys types.

p holds the probabilities of the k letters and q that of the space bar. A group of r words with
the letters c₁ … cₗ has probability P = q^r · p[c₁] ⋯ p[cₗ], so n draws are expected to type
Σ 1 − (1 − P)ⁿ different groups, the sum being over all groups.
"""

import math

import numpy as np
from scipy.optimize import brentq
from scipy.special import binom, gammaln

from graphkron.models.hypertype.keyboard import Keyboard
from graphkron.support.memory import require_memory

# The m-th term of the series below is at most about 1/m! of the first.
_TERMS = 20
# Round probabilities give strings with nP = 1 exactly, which rounding would call heavy on one
# path and light on another. So the line is drawn at a log nP that no round numbers reach.
_LINE = -np.euler_gamma / 100


def growth_exponent(p: np.ndarray) -> float:
    """The root s of Σ pᵢˢ = 1. For k equal keys it is Lemma 1's −log_p k.

    >>> round(growth_exponent(np.array([0.25, 0.25])), 12)
    0.5
    """
    p = p[p > 0]
    if len(p) < 2:
        return 0.0
    if p.sum() >= 1:
        return 1.0
    return float(brentq(lambda s: np.sum(p**s) - 1, 0, 1, xtol=1e-15))


def expected_distinct(p: np.ndarray, q: float, n: int, r: int = 1) -> float:
    """The expected number of different ordered groups of r words, among n such groups.

    Call a string of letters heavy if nP > 1. Heavy groups are summed one class of equal P at a
    time. Every other group starts with a heavy string and a letter that makes it light. For all
    the groups that start so, 1 − (1 − P)ⁿ = Σₘ (−1)ᵐ⁺¹ C(n, m) Pᵐ converges fast, and Σ Pᵐ is a
    geometric series. So nothing is cut off.
    """
    p = p[p > 0]
    if n == 0 or len(p) == 0:
        return float(n > 0)
    values, repeats = (a[::-1] for a in np.unique(p, return_counts=True))
    log_p = np.log(values)
    log_nP, log_strings, length = _heavy_classes(log_p, repeats, math.log(n) + r * math.log(q))
    strings = np.exp(log_strings)
    # The ways to put j spaces among the letters, for each j that leaves the group unfinished.
    spacings = [binom(length + j, j) for j in range(r)]

    P = np.exp(log_nP - math.log(n))
    with np.errstate(divide="ignore"):
        seen = -np.expm1(float(n) * np.log1p(-np.minimum(P, 1)))
    total = np.sum(strings * spacings[-1] * seen)

    first_light = np.searchsorted(-log_p, log_nP - _LINE)
    coefficient = -1.0  # (−1)ᵐ⁺¹ C(n, m) / nᵐ
    for m in range(1, min(n, _TERMS) + 1):
        coefficient *= -(n - m + 1) / (n * m)
        log_powers = np.log(repeats) + m * log_p
        log_light = np.append(np.logaddexp.accumulate(log_powers[::-1])[::-1], -np.inf)
        stop = q + np.sum(repeats * values * -np.expm1((m - 1) * log_p))  # 1 − Σ pᵐ
        endings = sum(spacings[j] / stop ** (r - j) for j in range(r))
        starts = strings * np.exp(m * log_nP + log_light[first_light])
        total += coefficient * np.sum(starts * endings)
    return float(total)


def _heavy_classes(
    log_p: np.ndarray, repeats: np.ndarray, log_nq: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The empty string and the heavy ones, by class: log nP, log of the class's size, length.

    A class fixes how many letters have each distinct probability, so its size is a multinomial.
    """
    classes = np.array([[log_nq], [0.0], [0.0]])
    finished = []
    held = 0
    for log_value, repeat in zip(log_p, repeats, strict=True):
        # The probabilities descend: a class with no room for this letter has none for the rest.
        has_room = classes[0] + log_value > _LINE
        finished.append(classes[:, ~has_room])
        held += finished[-1].shape[1]
        classes = classes[:, has_room]
        choices = np.floor((classes[0] - _LINE) / max(-log_value, 1e-300)) + 1
        require_memory(
            160 * (held + choices.sum()),
            f"a sum over at least {held + choices.sum():.3g} classes of words",
            "Use fewer words, or fewer different probabilities.",
        )
        choices = choices.astype(np.int64)
        t = np.arange(choices.sum()) - np.repeat(np.cumsum(choices) - choices, choices)
        log_nP, log_size, length = np.repeat(classes, choices, axis=1)
        log_places = gammaln(length + t + 1) - gammaln(length + 1) - gammaln(t + 1)
        log_size = log_size + log_places + t * math.log(repeat)
        classes = np.array([log_nP + t * log_value, log_size, length + t])
    log_nP, log_size, length = np.concatenate([*finished, classes], axis=1)
    return log_nP, log_size, length


def estimated_sizes(keyboard: Keyboard, groups: int) -> tuple[float, float, float]:
    """Roughly how many vertices, letters in their words, and edges a run makes.

    These are the leading terms of the sums for independent keys, and cost nothing to work out.
    """
    p, q = keyboard.letters, keyboard.space
    p = p[p > 0]
    if groups == 0 or len(p) == 0:
        return 1, 1, 0
    words, s = float(groups * keyboard.order), growth_exponent(p)
    entropy = max(q, float(-np.sum(p**s * np.log(p))))
    depth = math.log1p(words * q) / entropy
    if s == 0:
        vertices = min(words, 1 + depth)
        edges = vertices**2 / 2
    else:
        vertices = words
        if s < 1:
            vertices = min(words, 1 + (words * q) ** s * math.gamma(1 - s) / (s * entropy))
        edges = vertices * (1 + q**s * depth / 2) * (keyboard.order - 1)
    return vertices, vertices * (1 / q + depth), min(edges, groups * math.comb(keyboard.order, 2))
