"""Draw the README's picture. Usage: python docs/picture.py"""

from pathlib import Path

import matplotlib.pyplot as plt

import graphkron as gk

if __name__ == "__main__":
    figure, (left, right) = plt.subplots(
        1, 2, figsize=(9, 3.2), width_ratios=(2, 3), layout="constrained"
    )
    stars, social = gk.power_law([3, 4, 5, 9], "center"), gk.benchmark_graph("social", 36)
    gk.plot.blocks(stars, resolution=120, ax=left).set_title("A product of four stars")
    left.collections[0].colorbar.remove()
    gk.plot.degree_distribution(social, base=None, ax=right)
    right.set_title(f"social:36, with {social.num_edges:,} edges")
    figure.savefig(Path(__file__).with_suffix(".png"), dpi=90)
