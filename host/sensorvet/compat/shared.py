"""The released paths and names that belong to no one detector."""

MOVED = {
    "aliases": ("compat.importer",),
    "cli.tables": (
        "cli.info",
        "cli.export",
        "cli.sign",
    ),
    "csv_output": ("recordings.csv_output",),
    "demonstration": ("detection.demonstration",),
    "detector": (
        "detection.detector",
        "detection.registry",
    ),
    "emulators": ("device.emulators",),
    "emulators.firmware": ("device.emulators.firmware",),
    "emulators.micropython": ("device.emulators.micropython",),
    "emulators.qemu": ("device.emulators.qemu",),
    "emulators.relay": ("device.emulators.relay",),
    "emulators.twin_board": ("device.emulators.twin_board",),
    "exporting": ("table.exporting",),
    "files": ("recordings.files",),
    "fixed": ("table.fixed_point",),
    "kinds": (
        "table.kinds",
        "detection.verdict",
    ),
    "known_answers": (
        "table.known_answers",
        "detection.registry",
    ),
    "link": ("device.link",),
    "link.client": ("device.link.client",),
    "link.exchange": ("device.link.exchange",),
    "link.frames": ("device.link.frames",),
    "link.port": ("device.link.port",),
    "matching": ("recordings.matching",),
    "naming": (
        "detection.sensor_scores",
        "detection.anova",
    ),
    "operations": ("api",),
    "signals": ("recordings.signals",),
    "signing": ("table.signing",),
    "streams": ("detection.streams",),
    "targets": ("device.targets",),
    "verification": ("device.verification",),
}
RENAMED = {
    "fixed": {"octaves": "quantize_log2"},
    "table": {"pack_halves": "pack_halfwords"},
}
