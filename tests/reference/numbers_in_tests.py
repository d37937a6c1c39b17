"""The reference numbers that the tests quote, worked out without eboc. Run it to list them."""

import numpy as np
from calendars import calendars
from closed_forms import base_stock, learned_value, overstocked, random_growth, regulator
from hard_cases import hard_cases
from lattices import capped_inventory, capped_on_grid, evenly, exponential_slices, reservoir
from recipes import censored_poisson, milk_shop
from scipy import stats

SHIFTS = np.sin(np.arange(5))
FIVE_COSTS = [(1 + shift / 2, 2 + shift / 2, 3 + shift / 2) for shift in SHIFTS]
FIVE_MEANS = 10.5 + 0.5 * np.arange(5)


def exponential(mean, discount, costs=(1, 2, 3)):
    return base_stock(stats.expon(scale=mean), discount, costs)


def inventories():
    for discount in (0.5, 0.6, 0.9, 0.99, 0.999):
        yield f"one product at {discount}", exponential(10, discount)
        values = [exponential(m, discount, c)[1] for m, c in zip(FIVE_MEANS, FIVE_COSTS)]
        yield f"five products at {discount}", sum(values)
    # The value is proportional to the mean, so it is its own sigma.
    values = [exponential(1 + shift / 5, 0.6, c)[1] for shift, c in zip(SHIFTS, FIVE_COSTS)]
    yield "sigma of one product, and of five", (exponential(1, 0.6)[1], np.linalg.norm(values))
    lomax = stats.lomax(21, scale=201)
    yield "Lomax demand", (*base_stock(lomax, 0.9), overstocked(lomax, 0.9, 30))
    yield "negative binomial demand", base_stock(stats.nbinom(61, 11 / 12), 0.9)
    yield "Student demand", base_stock(stats.t(12, 50, np.sqrt(55)), 0.9)
    yield "Poisson demand", base_stock(stats.poisson(6), 0.9, (0, 1, 4))
    yield "normal demand", base_stock(stats.norm(50, 8), 0.9, (0, 0.18, 0.7))


def order_limits():
    slices = exponential_slices(np.linspace(1, 0, 101))
    for discount in (0.9, 0.99):
        yield f"four demands at {discount}", capped_inventory(discount, evenly(2, 6, 10, 22), 12)
        coarse, fine = (capped_on_grid(discount, *slices, step) for step in (0.2, 0.1))
        yield f"100 slices at {discount}", (4 * fine - coarse) / 3
        law = exponential_slices(np.append(np.linspace(1, 0, 1001)[:-1] ** 3, 0))
        coarse, fine = (capped_on_grid(discount, *law, step) for step in (0.4, 0.2))
        yield f"the law itself at {discount}", (4 * fine - coarse) / 3


def tails():
    laws = [stats.norm(100, 20), stats.lognorm(1, scale=10), stats.lomax(4, scale=30)]
    for law in [stats.expon(scale=10), *laws]:
        yield f"{law.dist.name} at 99.9%", base_stock(law, 0.9, (1, 1, 999))
    yield "expon at 99%", exponential(10, 0.9, (1, 1, 99))
    for variance in (1, stats.lognorm(1).var()):
        yield f"squares at the variance {variance:.3g}", regulator(0.9, 1, 1, 1, 1, variance, 2)


def sales():
    for shelf in 6, 7:
        demand = censored_poisson(
            [(sold, shelf) for sold in (4, 6, 6, 3, 6, 5, 6, 6, 2, 6)], 1, 0.1
        )
        yield f"a shelf of {shelf}", (sum(d * p for d, p in demand.items()), milk_shop(demand)[0])


def others():
    yield "reservoir", reservoir(evenly(0, 4, 10, 22), 20, 12)
    mass = [[1, 0.5], [0, 0.9]], [[0], [1]], np.eye(2), 1, np.diag([0, 1]), [2, 0]
    yield "regulator", regulator(0.9, *mass)
    yield "random growth", random_growth(0.9, 1, 1.25)
    yield "Student's quantiles", stats.t.ppf(0.975, [2, 5])


def computed():
    return {
        name: np.atleast_1d(numbers).astype(float)
        for group in (inventories, order_limits, tails, sales, others, hard_cases, calendars)
        for name, numbers in group()
    }


def simulated_rate(discount, episodes, products, studies=100):
    """The mean and the deviation of (a, b) among studies of 200 replications, at a batch of 20."""
    generator = np.random.default_rng(1)
    counts = np.arange(1, episodes + 1)
    error = np.zeros((studies, 200, episodes))
    for mean, costs in products:
        sums = generator.gamma(20, mean, error.shape).cumsum(2)
        error += learned_value(discount, 1 + 20 * counts, 1 + sums, costs)
        error -= exponential(mean, discount, costs)[1]
    exponents = np.linspace(-0.7, -0.3, 801)
    curves, gaps = counts ** exponents[:, None], np.abs(error).mean(1)
    factors = gaps @ curves.T / (curves**2).sum(1)
    best = np.argmax(factors**2 * (curves**2).sum(1), 1)
    fits = np.array([factors[np.arange(studies), best], exponents[best]])
    return fits.mean(1), fits.std(1, ddof=1)


def standardised_error(n):
    """Its mean and skewness for one product of mean 1. The value is affine in the data's sum."""
    truth = exponential(1, 0.6)[1]
    return np.sqrt(n) * (learned_value(0.6, 1 + n, 1 + n) / truth - 1), 2 / np.sqrt(n)


if __name__ == "__main__":
    for name, numbers in computed().items():
        print(f"{name}:", *(f"{number:.10f}" for number in numbers))
    print("rate of one product:", *simulated_rate(0.5, 100, [(10, (1, 2, 3))]))
    print("rate of five:", *simulated_rate(0.6, 50, zip(FIVE_MEANS, FIVE_COSTS)))
    print("standardised errors:", standardised_error(100), standardised_error(2000))
