"""Times the age-specific models on one population of 101 ages by 55 years, in processor seconds."""

import sys
import time
from pathlib import Path
from statistics import median

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from engine.rates.catalogue import extrapolations
from engine.rates.fitting import fit_model
from engine.rates.settings import RatesSettings
from tests.support.rates import both_sexes

FIT_TARGETS = {"hyndman": 2.0, "direct": 0.5}
LEE_CARTER_TARGET = 0.3
TRAJECTORIES_TARGET = 0.5
ROUNDS = 5


def seconds(work):
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def main():
    print(f"{'Model':<38}{'Fit':>6}{'target':>8}{'1,000 e0 trajectories':>24}{'target':>8}")
    missed = False
    for key, model in extrapolations().items():
        settings = RatesSettings(key, end_year=2069, trajectories=1000)
        fits, draws = [], []
        for seed in range(ROUNDS):
            population = both_sexes(periods=55, seed=seed)
            spent, (result,) = seconds(lambda p=population, s=settings: fit_model(p, ["male"], s))
            fits.append(spent)
            draws.append(seconds(result.life_expectancy)[0])
        target = FIT_TARGETS.get(key.split("-")[0], LEE_CARTER_TARGET)
        fit, draw = median(fits), median(draws)
        missed |= fit > target or draw > TRAJECTORIES_TARGET
        print(f"{model.title:<38}{fit:>6.2f}{target:>8}{draw:>24.2f}{TRAJECTORIES_TARGET:>8}")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
