"""The method written out plainly, for pseudo-random buildings, with no code of the product's."""

import numpy as np

K1, K2 = (0.790, 0.718, 0.698, 0.689), (0.967, 0.950, 0.918, 0.916)


def buildings(name, n, count, seed=0):
    """Capacity in cm, period in s and damping factor, each as [state, building]."""
    z = np.random.default_rng(seed).standard_normal((5, count))

    def drawn(mean, cov, row):
        variance = np.log(1 + cov**2)
        return mean * np.exp(np.sqrt(variance) * z[row] - variance / 2)

    if name == "masonry":
        height, pier = n * drawn(3.25, 0.154, 0), drawn(2.2, 0.227, 1)
        drifts = np.array([drawn(0.0013, 0.35, 2), drawn(0.0034, 0.3, 3), drawn(0.0061, 0.25, 3)])
        d = K1[n - 1] * height * drifts[0] + K2[n - 1] * (drifts - drifts[0]) * pier
    elif name == "rc_gravity":
        ey, hc = drawn(0.0018, 0.15, 0), drawn(0.25 + 0.025 * n, 0.15, 1)
        d = [0.43 * 0.67 * 3 * n * ey * 3 / hc]
        for ec, es in ((0.0045, 0.0125), (0.0075, 0.0225)):
            ec, es = drawn(ec, 0.45, 2), drawn(es, 0.45, 3)
            e = 0.67 - 0.17 * (es - ey) / es
            d.append(0.43 * e * 3 * n * ey * 3 / hc + 0.5 * (ec + es - 2.14 * ey) * 3)
    else:
        ey, e = drawn(0.0025, 0.1, 0), 0.6275 if n == 5 else 0.64
        first = 0.5 * e * 3 * n * ey * drawn(5, 0.2, 1) / drawn(0.5, 0.2, 2)
        strain = drawn(0.01125, 0.5, 3) + drawn(0.0375, 0.5, 4)
        d = [first, *(first + 0.5 * (k * strain - 1.7 * ey) * e * 3 * n for k in (1, 4 / 3))]
    d = np.maximum.accumulate(d)
    mu = d / d[0]
    if name == "masonry":
        period, xi = 0.062 * height**0.87, 5 + 25 * (1 - mu**-0.5)
    else:
        period, xi = 0.3 * n, 5 + 56.5 * (mu - 1) / (np.pi * mu)
    return 100 * d, period * np.sqrt(mu), np.sqrt(10 / (5 + xi))


def is_past(sample, periods_s, sd_cm):
    capacity_cm, period_s, eta = sample
    return eta * np.exp(np.interp(np.log(period_s), np.log(periods_s), np.log(sd_cm))) > capacity_cm
