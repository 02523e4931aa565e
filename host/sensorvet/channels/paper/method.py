from sensorvet.channels.method import ChannelsMethod


class PaperMethod(ChannelsMethod):
    calibrated = True
