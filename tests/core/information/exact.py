"""The expected information in arbitrary precision, as E[score score'] from the score formula.

It shares no code with the package, and uses enough digits that cancellation does not matter.
"""

import itertools
import math

import mpmath as mp
import numpy as np


def _zeta1(t):
    return mp.npdf(t) / mp.ncdf(t)


def _gram(a, tau, digits):
    """The mean products of (1, x, x^2, z, x z) for x ~ ESN(0, 1, a, tau), z = zeta_1(c tau + a x).

    x is delta V + W / c, with W normal and V normal above -tau. Weighted by z, x is normal.
    """
    c, hazard = mp.sqrt(1 + a * a), _zeta1(tau)
    delta = a / c
    normal = [1, 0, 1, 0, 3]
    hidden = [1, hazard]
    for j in (2, 3, 4):
        hidden.append((j - 1) * hidden[j - 2] + (-tau) ** (j - 1) * hazard)

    def moment(order, scale, moments):
        return sum(
            math.comb(order, j) * scale**j * moments[j] * normal[order - j] / c ** (order - j)
            for j in range(order + 1)
        )

    plain = [moment(j, delta, hidden) for j in range(5)]
    once = [hazard / c * moment(j, -delta * tau, [1] * 5) for j in range(4)]
    # A trapezoid rule, with a step set by the distance to the poles of zeta_1.
    half_width = math.sqrt(2 * math.log(10) * digits)
    strip = min(half_width, 2.8 / float(delta)) if a else half_width
    step = mp.mpf(2 * math.pi * strip / (half_width**2 / 2 + strip**2) / 1.1)
    shift = -delta * max(tau, 0) / c / (1 + delta**2)
    count = int(half_width / step) + 2
    twice = [0, 0, 0]
    for i in range(-count, count + 1):
        v = shift + i * step
        x = v / c - delta * tau
        with mp.workdps(digits + 5):
            weight = step * mp.npdf(v) * hazard / c * _zeta1(c * tau + a * x)
        twice = [total + weight * x**j for j, total in enumerate(twice)]
    powers = [(0, 0), (1, 0), (2, 0), (0, 1), (1, 1)]
    table = [plain, once, twice]
    return mp.matrix([[table[z1 + z2][x1 + x2] for x2, z2 in powers] for x1, z1 in powers])


def _information(dp, digits):
    dp = [mp.mpf(float(value)) for value in dp]
    k = {4: 1, 8: 2, 13: 3, 19: 4}[len(dp)]
    pairs = [(i, j) for i in range(k) for j in range(i, k)]
    Omega = mp.zeros(k)
    for (i, j), value in zip(pairs, dp[k:], strict=False):
        Omega[i, j] = Omega[j, i] = value
    omega = [mp.sqrt(Omega[i, i]) for i in range(k)]
    eta, tau = mp.matrix([dp[-k - 1 + i] / omega[i] for i in range(k)]), dp[-1]
    root, precision = mp.cholesky(Omega), Omega**-1
    slant = root.T * eta
    a = mp.norm(slant)
    c, hazard = mp.sqrt(1 + a * a), _zeta1(tau)
    rotation = mp.eye(k)
    if a:
        reflector = slant / a
        sign = 1 if reflector[0] >= 0 else -1
        reflector[0] += sign
        rotation = sign * (2 * reflector * reflector.T / mp.norm(reflector) ** 2 - mp.eye(k))
    axes = root * rotation

    def score(x, others, z):
        r = axes * mp.matrix([x, *others])
        precision_r, g = precision * r, r + Omega * eta * (tau / c)
        scales = []
        for i, j in pairs:
            h = precision_r[i] * precision_r[j] - precision[i, j] + z * tau * eta[i] * eta[j] / c
            scales.append(h if i < j else (h - z * g[i] * eta[i] / Omega[i, i]) / 2)
        shapes = [z * g[i] / omega[i] for i in range(k)]
        return np.array([*(precision_r - eta * z), *scales, *shapes, c * z - hazard])

    gram, total = _gram(a, tau, digits), mp.zeros(len(dp))
    # The score is quadratic in the normal coordinates, so three Hermite nodes are exact.
    rule = [(-mp.sqrt(3), mp.mpf(1) / 6), (0, mp.mpf(2) / 3), (mp.sqrt(3), mp.mpf(1) / 6)]
    for choice in itertools.product(rule, repeat=k - 1):
        others = [node for node, _ in choice]
        left, middle, right = (score(x, others, 0) for x in (-1, 0, 1))
        in_z = score(0, others, 1) - middle
        in_xz = score(1, others, 1) - right - in_z
        rows = [middle, (right - left) / 2, (right + left) / 2 - middle, in_z, in_xz]
        loadings = mp.matrix([list(row) for row in rows])
        total += mp.fprod(weight for _, weight in choice) * loadings.T * gram * loadings
    return total


def _values(dp, coordinates):
    """The centred or cumulant coordinates, from their definitions."""
    k = {4: 1, 8: 2, 13: 3, 19: 4}[len(dp)]
    pairs = [(i, j) for i in range(k) for j in range(i, k)]
    Omega = mp.zeros(k)
    for (i, j), value in zip(pairs, dp[k:], strict=False):
        Omega[i, j] = Omega[j, i] = value
    eta, tau = mp.matrix([dp[-k - 1 + i] / mp.sqrt(Omega[i, i]) for i in range(k)]), dp[-1]
    d = Omega * eta / mp.sqrt(1 + (eta.T * Omega * eta)[0])
    z1 = _zeta1(tau)
    z2 = -z1 * (tau + z1)
    z3 = -z2 * (tau + z1) - z1 * (1 + z2)
    z4 = -z3 * (tau + 2 * z1) - 2 * z2 * (1 + z2)
    Sigma = Omega + z2 * d * d.T
    u = [d[i] / mp.sqrt(Sigma[i, i]) for i in range(k)]
    moments = [dp[i] + z1 * d[i] for i in range(k)] + [Sigma[pair] for pair in pairs]
    if coordinates == "centred":
        return mp.matrix([*moments, *(z3 * x**3 for x in u), tau])
    squared_loading = (d.T * Sigma**-1 * d)[0]
    return mp.matrix(
        [*moments, *(z3 * squared_loading * x for x in u), z4 * squared_loading * squared_loading]
    )


def _dp_by_values(dp, coordinates, p):
    """d dp / d values for the first p of each, by central differences."""
    dp = [mp.mpf(float(value)) for value in dp]
    with mp.workdps(3 * mp.mp.dps):
        step, forward = mp.mpf(10) ** -(mp.mp.dps // 3), mp.zeros(p)
        for j in range(p):
            up, down = ([x + sign * step * (i == j) for i, x in enumerate(dp)] for sign in (1, -1))
            change = (_values(up, coordinates) - _values(down, coordinates)) / (2 * step)
            forward[:, j] = change[:p, 0]
        return forward**-1


def exact(dp, *, tau_known=False, without=(), digits=90, eigen=True, coordinates="direct"):
    """The package's results, as floats. `digits` is the accuracy of the integrals.

    `without` lists the positions of any known parameters but tau.
    """
    # Sums must also hold the range of the entries, which reach exp(-tau^2) for tau > 0.
    spread = int(max(dp[-1], 0) ** 2 / 2 + 4 * np.ptp(np.log10([1, *np.abs(dp[dp != 0])])))
    with mp.workdps(digits + spread + 20):
        matrix = _information(dp, digits)
        p = matrix.rows - tau_known
        matrix = matrix[:p, :p]
        if coordinates != "direct":
            change = _dp_by_values(dp, coordinates, p)
            matrix = change.T * matrix * change
        kept = [i for i in range(p) if i not in without]
        matrix, p = mp.matrix([[matrix[i, j] for j in kept] for i in kept]), len(kept)
        roots = [mp.sqrt(matrix[i, i]) for i in range(p)]
        scaled = mp.matrix(
            [[matrix[i, j] / roots[i] / roots[j] for j in range(p)] for i in range(p)]
        )
        inverse = scaled**-1
        errors = [mp.sqrt(inverse[i, i]) for i in range(p)]
        result = {
            "information": matrix.tolist(),
            "scaled": scaled.tolist(),
            "log_diagonal": [2 * mp.log(root) for root in roots],
            "log_det": mp.log(mp.det(scaled) * mp.fprod(roots) ** 2),
            "log_se": [mp.log(error / root) for error, root in zip(errors, roots, strict=True)],
            "correlations": [
                [inverse[i, j] / errors[i] / errors[j] for j in range(p)] for i in range(p)
            ],
        }
        if eigen:
            values, vectors = mp.eigsy(matrix)
            result["log_eigenvalues"] = [mp.log(value) for value in values]
            result["eigenvectors"] = vectors.tolist()
        return {name: np.array(value, dtype=float) for name, value in result.items()}
