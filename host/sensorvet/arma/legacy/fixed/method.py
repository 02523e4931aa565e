from sensorvet.arma.method import ArmaMethod


class FixedMethod(ArmaMethod):
    """The adaptive method's tests but for `gain` and `held`, with limits that never change."""
