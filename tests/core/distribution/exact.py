"""The ESN from its defining formulas, in mpmath."""

import mpmath
import numpy as np
from scipy import integrate

mp = mpmath.mp.clone()
mp.dps = 80


def log_Phi(x):
    if x < -1e15:  # where mpmath's erfc gives up
        return -x * x / 2 - mp.log(-x * mp.sqrt(2 * mp.pi)) - 1 / (x * x)
    return mp.log(mp.ncdf(min(x, 100)))


class Exact:
    """With `rng`, each parameter and argument is first moved by a few units of rounding."""

    def __init__(self, dist, rng=None):
        self.k, self.rng = dist.k, rng
        self.xi, self.tau = mp.matrix(dist.xi.tolist()), self.moved([dist.tau])[0]
        self.alpha = self.moved(dist.alpha)
        self.Omega = mp.matrix(dist.Omega.tolist())
        self.omega = mp.diag([mp.sqrt(self.Omega[i, i]) for i in range(self.k)])
        self.per_omega = mp.diag([1 / self.omega[i, i] for i in range(self.k)])
        self.R = self.per_omega * self.Omega * self.per_omega
        for i in range(self.k):
            for j in range(i):
                self.R[i, j] = self.R[j, i] = self.moved([self.R[i, j]])[0]
        self.c = mp.sqrt(1 + mp.fdot(self.alpha, self.R * self.alpha))
        self.delta = self.R * self.alpha / self.c

    def moved(self, values):
        steps = self.rng.uniform(-1, 1, len(values)) if self.rng else np.zeros(len(values))
        return mp.matrix([v * (1 + mp.mpf(s) * 2**-52) for v, s in zip(values, steps, strict=True)])

    def standardised(self, y):
        return self.moved(self.per_omega * (mp.matrix(list(np.atleast_1d(y))) - self.xi))

    def logpdf(self, y):
        z = self.standardised(y)
        volume = mp.det(2 * mp.pi * self.R) * mp.fprod(self.Omega[i, i] for i in range(self.k))
        normal = -(mp.fdot(z, mp.lu_solve(self.R, z)) + mp.log(volume)) / 2
        return normal + log_Phi(self.c * self.tau + mp.fdot(self.alpha, z)) - log_Phi(self.tau)

    def cgf(self, t):
        t = self.moved(t)
        s = self.omega * t
        hidden = log_Phi(self.tau + mp.fdot(s, self.delta)) - log_Phi(self.tau)
        return mp.fdot(t, self.xi) + mp.fdot(s, self.R * s) / 2 + hidden

    def moments(self, i):
        """The mean, standard deviation, skewness and excess kurtosis of component i."""
        x, delta, omega = self.tau, self.delta[i], self.omega[i, i]
        z1 = mp.npdf(x) / mp.ncdf(x)
        z2 = -z1 * (x + z1)
        z3 = -z2 * (x + z1) - z1 * (1 + z2)
        z4 = -z3 * (x + 2 * z1) - 2 * z2 * (1 + z2)
        sd = mp.sqrt(1 + z2 * delta**2)
        return (
            self.xi[i] + omega * delta * z1,
            omega * sd,
            z3 * (delta / sd) ** 3,
            z4 * (delta / sd) ** 4,
        )


def log_tail(dist, y, side):
    """For k = 1, the log probability below y (side = -1) or above it (1), by quadrature.

    Also the derivative of that with respect to log |y - xi|, by which rounding is magnified.
    """
    exact = Exact(dist)
    z, alpha, shift = exact.standardised(y)[0], exact.alpha[0], exact.c * exact.tau

    def log_f(x):
        with mp.workdps(40):
            return log_Phi(shift + alpha * x) - x * x / 2

    log_at_z, length = log_f(z), 64.0
    while log_f(z + side * mp.mpf(length) / 2) < log_at_z - 40:
        length /= 2
    edge = [float(side * ((t - shift) / alpha - z)) for t in (-9, 0, 9)] if abs(alpha) > 1 else []
    area, _ = integrate.quad(
        lambda s: float(mp.exp(log_f(z + side * mp.mpf(s)) - log_at_z)),
        0,
        length,
        points=[s for s in edge if 0 < s < length] or None,
        epsabs=0,
        epsrel=1e-10,
        limit=200,
    )
    constant = log_Phi(exact.tau) + mp.log(2 * mp.pi) / 2
    return float(log_at_z + mp.log(area) - constant), float(abs(z) / area)
