from sensorvet.bis.method import BisMethod


class PaperMethod(BisMethod):
    stops_at_top = False
