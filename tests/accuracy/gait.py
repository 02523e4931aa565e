from sensorvet import ReadOptions
from sensorvet.formats.signals import read_signals


def read_gait(data):
    """The vertical forces of the real insoles and plates."""

    def read(pattern, **options):
        return [
            read_signals(path, ReadOptions(**options))
            for path in sorted(data.glob(f"gait/{pattern}"))
        ]

    return [
        *read("insoles/*.txt", columns=("18", "19")),
        *read("plates/WBDS*", columns=("Fy1", "Fy2"), rate=300),
        *read("plates/example*"),
    ]
