"""The method of the first release's builtin:ecg, which adds nothing to the screens."""

from sensorvet.channels.method import ChannelsMethod as Method

__all__ = ["Method"]
