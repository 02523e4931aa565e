from sensorvet.bis.method import BisMethod
from sensorvet.bis.schema import Tail
from sensorvet.table.records import names_of


class TailMethod(BisMethod):
    feature_names = names_of(Tail)
