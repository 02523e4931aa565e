from sensorvet.arma.method import ArmaMethod


class PaperMethod(ArmaMethod):
    has_further_tests = False
