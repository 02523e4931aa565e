from sensorvet.channels.method import ChannelsMethod


class CalibratedMethod(ChannelsMethod):
    calibrated = True
