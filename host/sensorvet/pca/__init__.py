"""Rows of related variables, such as breaths: which value is bad, and what should it be?"""

from typing import TYPE_CHECKING

from sensorvet.lazy_imports import defer_imports

if TYPE_CHECKING:
    from sensorvet.pca.cart.builtin import cart_table
    from sensorvet.pca.cart.simulation import simulate_cart
    from sensorvet.pca.evaluation import evaluate
    from sensorvet.pca.simulation import simulate
    from sensorvet.pca.training import train

__all__ = ["cart_table", "evaluate", "simulate", "simulate_cart", "train"]

defer_imports(
    __name__,
    {
        "cart.builtin": ["cart_table"],
        "cart.simulation": ["simulate_cart"],
        "evaluation": ["evaluate"],
        "simulation": ["simulate"],
        "training": ["train"],
    },
)
