"""Values by closed form, quadrature or a Riccati equation."""

import numpy as np
from scipy import integrate, linalg, optimize, stats


def excess(law, level):
    """E max(D - level, 0)."""
    if isinstance(law.dist, stats.rv_discrete):
        counts = np.arange(np.ceil(level), law.isf(1e-15) + 50)
        return float((counts - level) @ law.pmf(counts))
    return integrate.quad(law.sf, level, np.inf, epsabs=0, epsrel=1e-13, limit=500)[0]


def period_cost(law, discount, level, costs):
    c, h, b = costs
    mean = law.mean()
    ordering = c * ((1 - discount) * level + discount * mean)
    return ordering + h * (level - mean) + (h + b) * excess(law, level)


def base_stock(law, discount, costs=(1, 2, 3)):
    """The best level, and the value from a stock of 0."""
    c, h, b = costs
    level = law.ppf((b - (1 - discount) * c) / (b + h))
    return level, period_cost(law, discount, level, costs) / (1 - discount)


def overstocked(law, discount, stock, costs=(1, 2, 3), steps=400):
    """The value above the base stock: the renewal equation, by trapezoids and Richardson."""
    level, value = base_stock(law, discount, costs)

    def surplus(count):
        offsets, step = np.linspace(0, stock - level, count + 1, retstep=True)
        slopes = (1 - discount) * costs[0] + costs[1] - sum(costs[1:]) * law.sf(level + offsets)
        rise = integrate.cumulative_trapezoid(slopes, offsets, initial=0)
        kernel = np.tril(linalg.toeplitz(step * law.pdf(offsets)))
        kernel[np.diag_indices(count + 1)] /= 2
        return linalg.solve(np.eye(count + 1) - discount * kernel, rise)[-1]

    return value - costs[0] * stock + (4 * surplus(2 * steps) - surplus(steps)) / 3


def regulator(discount, a, b, q, r, variance, start):
    """The value and the first control of x' = Ax + Bu + noise, at the cost x'Qx + u'Ru."""
    a, b, q, r, variance = map(np.atleast_2d, (a, b, q, r, variance))
    start, root = np.atleast_1d(start), np.sqrt(discount)
    p = linalg.solve_discrete_are(root * a, root * b, q, r)
    gain = linalg.solve(r + discount * b.T @ p @ b, discount * b.T @ p @ a)
    noise_cost = discount * np.trace(p @ variance) / (1 - discount)
    return start @ p @ start + noise_cost, -(gain @ start)[0]


def random_growth(discount, mean, mean_square):
    """The same for x' = wx + u at the cost x**2 + u**2, from x = 1."""

    def control(p):
        return -discount * p * mean / (1 + discount * p)

    def residual(p):
        return 1 + discount * p * (mean_square + mean * control(p)) - p

    p = optimize.brentq(residual, 1, 100, xtol=1e-14)
    return p, control(p)


def learned_value(discount, shape, rate, costs=(1, 2, 3)):
    """The value under the Lomax law, which predicts exponential demand. It takes arrays."""
    c, h, b = costs
    tail = 1 - (b - (1 - discount) * c) / (b + h)
    mean, level = rate / (shape - 1), rate * (tail ** (-1 / shape) - 1)
    shortage = mean * tail ** (1 - 1 / shape)
    ordering = c * ((1 - discount) * level + discount * mean)
    return (ordering + h * (level - mean) + (h + b) * shortage) / (1 - discount)
