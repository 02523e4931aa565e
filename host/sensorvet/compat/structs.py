"""The layouts, as the releases had them: bare `struct.Struct`s."""

from struct import Struct

from sensorvet.device.link import protocol
from sensorvet.table import container

HEADER = container.Header.STRUCT
SECTION_HEADER = container.SectionHeader.STRUCT
FRAME_HEADER = protocol.FrameHeader.STRUCT
HELLO = protocol.HelloReply.STRUCT
LISTING = protocol.ListEntry.STRUCT
STORE = Struct(f"{protocol.StoreReply.STRUCT.format}{protocol.STORE_KINDS}I")
SENSOR = protocol.SensorReply.STRUCT
RESULTS = protocol.ResultsReply.STRUCT
