"""Redraw the papers' model figures from epicorrect.models. It needs matplotlib.

python examples/paper_figures.py FOLDER
"""

import sys
from itertools import product
from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import ListedColormap, TwoSlopeNorm
from matplotlib.figure import Figure

from epicorrect.models import isolation, voluntary

GAMMA = 1 / 3
A, R0 = np.linspace(0, 1, 201), np.linspace(1, 4, 201)[:, None]
A_LABEL, R0_LABEL = "Voluntary testing, a", "R0 without testing"
SHADES = ListedColormap(colormaps["YlGnBu"](np.linspace(0, 0.7, 100)))  # light enough for black lines
TENS = np.arange(0, 101, 10)


def panels(title, rows=1, columns=1, size=(5.6, 4.2), **shared):
    figure = Figure(figsize=(size[0] * columns, size[1] * rows), layout="constrained")
    figure.suptitle(title)
    return figure, figure.subplots(rows, columns, squeeze=False, **shared).ravel()


def contours(axes, x, y, z, levels, label, xlabel=A_LABEL, ylabel=R0_LABEL, **style):
    filled = axes.contourf(x, y.ravel(), z, levels, **{"cmap": SHADES} | style)
    axes.set(xlabel=xlabel, ylabel=ylabel)
    axes.figure.colorbar(filled, ax=axes, label=label)


def sizes(axes, size, rho, a=A, r0=R0, levels=TENS):
    """A size in percent, left white where there is no wave."""
    name = "True" if size is voluntary.true_size else "Observed"
    percent = 100 * size(r0, a, rho=rho)
    contours(axes, a, r0, percent, np.maximum(levels, 1e-6), f"{name} size, % of the population")
    axes.set_title(f"{name} size, rho = {rho}")


def pedersen_2():
    figure, (axes,) = panels("Pedersen 2: R0 = 2.5 without testing, rho = 0.5")
    a, untested, same = A * 0.6, voluntary.observed_size(2.5, 0), voluntary.testing_for_same_size(2.5)
    axes.plot(a, voluntary.true_size(2.5, a), "C3", label="True size")
    axes.plot(a, voluntary.observed_size(2.5, a), "C0--", label="Observed size")
    axes.axhline(untested, color="grey", linestyle=":", label="Observed without testing")
    axes.plot(same, untested, "ko", label=f"a₀ = {same:.3f}")
    axes.set(xlabel=A_LABEL, ylabel="Share of the population", xlim=(0, 0.6), ylim=(-0.01, 1))
    axes.legend()
    return figure


def size_maps(number, size, rhos):
    figure, grid = panels(f"Pedersen {number}", *[2 if len(rhos) > 1 else 1] * 2)
    for axes, rho in zip(grid, rhos, strict=True):
        sizes(axes, size, rho)
    return figure


def pedersen_6():
    figure, (axes,) = panels("Pedersen 6: do the first tests raise the observed size?")
    rho, r0 = np.linspace(0.005, 0.995, 199), np.maximum(R0, 1.001)
    slope = voluntary.observed_slope(r0, rho=rho)
    contours(axes, rho, r0, slope, 20, "Slope of the observed size at a = 0", "rho", cmap="RdBu", norm=TwoSlopeNorm(0))
    axes.plot(rho, voluntary.rising_threshold(rho=rho), "k", label="No change")
    axes.set_ylim(1, 4)
    axes.legend(loc="upper left")
    return figure


def waves(number, rho, observed, testing, top):
    """Both sizes, with the observed waves' contours and the testing of each place, in tests per 100 a day."""
    figure, grid = panels(f"Pedersen {number}", columns=2)
    a, r0 = A * top[0], 1 + (R0 - 1) / 3 * (top[1] - 1)
    for axes, size in zip(grid, (voluntary.true_size, voluntary.observed_size), strict=True):
        largest = 100 * size(r0, a, rho=rho).max()
        step = 5 if largest > 20 else 1
        sizes(axes, size, rho, a, r0, levels=np.arange(0, largest + step, step))
        for share, style in zip(observed, ("-", "--"), strict=True):
            axes.plot(a, voluntary.r0_behind(share, a, rho=rho), "k" + style, label=f"{share:.1%} observed")
        for (place, (tests, positives)), colour in zip(testing.items(), ("C3", "C1"), strict=False):
            axes.axvline((tests - positives) / 100 / GAMMA, color=colour, label=f"{place}, negative tests")
            axes.axvline(tests / 100 / GAMMA, color=colour, linestyle=":", label=f"{place}, all tests")
        axes.set_ylim(1, top[1])
    figure.legend(*grid[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def pedersen_14():
    figure, (axes,) = panels("Pedersen 14: dotted lines are mu = eta = 0.5")
    sizes(axes, voluntary.observed_size, 0.25)
    for shares, style in (({"rho": 0.25}, "-"), ({"mu": 0.5, "eta": 0.5}, ":")):
        percent = 100 * voluntary.observed_size(R0, A, **shares)
        axes.contour(A, R0.ravel(), percent, TENS[1:], colors="k", linestyles=style, linewidths=1)
    return figure


def august_16():
    figure, grid = panels("August draft 16: delayed results, with gamma = 0.2, beta = 2, rho = 0.5", columns=2)
    tau, delay, untested = A, A[:, None], voluntary.general_r0(2, 0, gamma=0.2)
    r0 = voluntary.reproduction_number(untested, tau / 0.2, delay=delay)
    labels = "Tests per person per day", "Delay, as a share of the course of infection"
    contours(grid[0], tau, delay, 100 * (1 - r0 / untested), TENS, "Reduction of R0, %", *labels)
    contours(grid[1], tau, delay, r0, np.arange(0, 15.1, 1.5) * 1.00001, "R0", *labels, cmap="YlOrRd")
    return figure


def august_17():
    figure, grid = panels("August draft 17: instant tests needed to match one sensitive, delayed test", columns=2)
    rho, delay = A * 0.995, A[:, None] * 0.995
    for axes, stages, name in zip(grid, (2, 1), ("F₂₁, medium sensitivity", "F₃₁, low sensitivity"), strict=True):
        doublings = np.log2(voluntary.approximate_exchange_rate(stages=stages, rho=rho, delay=delay))
        contours(
            axes, rho, delay, doublings, np.arange(-4, 4.1, 0.5), "log₂ F", "rho", "Delay", cmap="RdBu_r", extend="both"
        )
        axes.contour(rho, delay.ravel(), doublings, [0], colors="k")
        axes.set_title(name)
    return figure


def gharouni(number, most_intensity, longest_wait, most_reduction):
    """The reduction of R0 for each pair of isolation strengths in which the confirmed isolate at least as well."""
    figure = Figure(figsize=(15, 7), layout="constrained")
    figure.suptitle(f"Gharouni {number}: the black line is R0 = 1, for beta = 0.339")
    wait, intensity, strengths = (
        np.linspace(0.5, longest_wait, 60),
        np.linspace(0, most_intensity, 60),
        np.linspace(0, 1, 5),
    )
    for part, (name, targeting) in zip(
        figure.subfigures(1, 2), {"Random": 1, "Targeted": 1 / 0.3}.items(), strict=True
    ):
        waiting, confirmed = strengths[:, None, None, None], strengths[:, None, None]
        reduction = isolation.r0_reduction(
            intensity=intensity[:, None],
            return_rate=1 / wait,
            isolation_waiting=waiting,
            isolation_confirmed=confirmed,
            targeting=targeting,
        )
        grid = part.subplots(5, 5, sharex=True, sharey=True)
        for row, column in product(range(5), repeat=2):
            axes = grid[row, column]
            axes.set_visible(column >= row)
            filled = axes.contourf(
                wait,
                intensity,
                reduction[row, column],
                np.linspace(0, most_reduction, 21),
                cmap=SHADES,
            )
            axes.contour(wait, intensity, reduction[row, column], [1 - GAMMA / 0.339], colors="k", linewidths=1)
            axes.set_title(f"θw {strengths[row]:g}, θc {strengths[column]:g}", fontsize=9)
            axes.tick_params(labelbottom=row == column, labelleft=row == column, labelsize=8)
        part.suptitle(f"{name} testing")
        part.supxlabel("Days until a result")
        part.supylabel("Tests per person per day")
        part.colorbar(filled, ax=grid, label="Reduction of R0, Δ", format="%.2f")
    return figure


def main(folder):
    winter = {"Denmark": (1.356, 0.024), "Hungary": (0.168, 0.029)}
    figures = {
        "pedersen-02": pedersen_2(),
        "pedersen-03": size_maps(3, voluntary.true_size, [0.5]),
        "pedersen-04": size_maps(4, voluntary.observed_size, [0.5]),
        "pedersen-05": size_maps(5, voluntary.observed_size, [0.1, 0.25, 0.75, 0.9]),
        "pedersen-06": pedersen_6(),
        "pedersen-08": waves(8, 0.1, (0.03, 0.035), winter, top=(0.06, 1.35)),
        "pedersen-09": waves(9, 0.25, (0.03, 0.035), winter, top=(0.06, 1.35)),
        "pedersen-11": waves(11, 0.5, (0.45, 0.5), {"Denmark": (2.853, 0.337)}, top=(0.2, 3)),
        "pedersen-14": pedersen_14(),
        "august-16": august_16(),
        "august-17": august_17(),
        "gharouni-02": gharouni(2, 0.01, 10, 0.2),
        "gharouni-03": gharouni(3, 0.25, 3.99, 1),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, figure in figures.items():
        figure.savefig(folder / f"{name}.png", dpi=100)
    print(f"Wrote {len(figures)} figures to {folder}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
