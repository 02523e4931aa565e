from generators.outputs import stale
from generators.schema import SchemaError
from generators.tree import ROOT

try:
    for path, text in stale():
        print("removing" if text is None else "writing", path.relative_to(ROOT))
        if text is None:
            path.unlink()
        else:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8")
except SchemaError as error:
    raise SystemExit(f"error: {error}") from None
