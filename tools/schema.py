"""Builds the JSON Schema for scenes. The names of formats, rules and products come from the program's own tables."""
from typing import Any

Schema = dict[str, Any]

FLAGS = ["BUFFER_INPUT", "BUFFER_OUTPUT", "AFBC", "AFBC_YTR", "AFBC_SPLITBLK", "SRGB", "FORCE_NO_IGAMMA",
         "YUV_BT601", "YUV_BT709", "YUV_NARROW", "YUV_WIDE", "SMART_BBOX"]
NUMBER_TEXT = {"type": "string", "pattern": r"^\s*(0[xX][0-9a-fA-F]+|[-+]?[0-9.]+([eE][-+]?[0-9]+)?)\s*$"}
BOOLEAN = {"type": "boolean"}
TEXT = {"type": "string"}
NULL = {"type": "null"}
ZERO = {"enum": [0, "0", "0x0"]}


def ref(name: str) -> Schema:
    return {"$ref": f"#/definitions/{name}"}


def either(*schemas: Schema) -> Schema:
    return {"anyOf": list(schemas)}


def described(text: str, schema: Schema) -> Schema:
    return {"description": text, **({"allOf": [schema]} if "$ref" in schema else schema)}


def number(low: float, high: float, kind: str = "number") -> Schema:
    return either({"type": kind, "minimum": low, "maximum": high}, ref("numberText"), ref("range"))


def integer(low: int, high: int) -> Schema:
    return number(low, high, "integer")


def without_ranges(schema: Any) -> Any:
    """Returns a schema with its {from, to} ranges removed, because a scene allows ranges only inside a post."""
    if isinstance(schema, list):
        return [without_ranges(item) for item in schema if item != ref("range")]
    if schema in (ref("u16"), ref("u32")):
        return without_ranges(integer(0, 0xFFFF if schema == ref("u16") else 0xFFFFFFFF))
    return {key: without_ranges(value) for key, value in schema.items()} if isinstance(schema, dict) else schema


def array(items: Schema, min_items: int, max_items: int) -> Schema:
    return {"type": "array", "items": items, "minItems": min_items, "maxItems": max_items}


def nullable(schema: Schema) -> Schema:
    """Returns a schema that also allows null, which the scene loader treats as a key that was left out."""
    if isinstance(schema.get("type"), str):
        return {**schema, "type": [schema["type"], "null"]}
    if "$ref" in schema:
        return either(schema, NULL)
    choices = schema.get("anyOf") or schema["allOf"]
    return {**{key: value for key, value in schema.items() if key != "allOf"}, "anyOf": [*choices, NULL]}


def having(*keys: str) -> Schema:
    return {"required": list(keys), "properties": {key: {"not": NULL} for key in keys}}


def record(properties: dict[str, Schema], *required: str) -> Schema:
    properties = {key: schema if key in required else nullable(schema) for key, schema in properties.items()}
    return {"type": "object", "properties": {**properties, "comment": {}, "$schema": {}},
            "patternProperties": {"^_": {}}, "additionalProperties": False,
            **({"required": list(required)} if required else {})}


def any_case(words: list[str]) -> str:
    """Returns a regular expression that matches any of the words in any case. JSON Schema has no ignore-case flag."""
    return "(" + "|".join("".join(f"[{c.upper()}{c.lower()}]" if c.isalpha() else c for c in w) for w in words) + ")"


def mode_pattern() -> str:
    rate = rf"[0-9]+(\.[0-9]+)? *{any_case(['hz'])}?"
    forms = [rf"[0-9]+ *[xX] *[0-9]+ *(@ *{rate})?",
             rf"([0-9]+ *[xX] *)?[0-9]+ *[pP] *(@? *{rate})?",
             rf"{any_case(['vic', 'dmt'])} *(0[xX][0-9a-fA-F]+|[0-9]+) *{any_case(['rb'])}?",
             r"(.*\s)?[0-9]+(\.[0-9]+)?(\s+[0-9]+){8}(\s.*)?"]
    return f"^ *({'|'.join(forms)}) *$"


def name_pattern(names: list[str], prefixes: list[str]) -> str:
    return (any_case(prefixes) + "?" if prefixes else "") + any_case(names)


def one_of(names: list[str], *prefixes: str) -> Schema:
    """Returns a schema for one name. Its enum gives editors their completions, and its pattern allows other spellings."""
    return either({"enum": names}, {"type": "string", "pattern": f"^{name_pattern(names, list(prefixes))}$"})


def set_of(names: list[str], prefix: str) -> Schema:
    text = either({"enum": names}, {"type": "string", "pattern": rf"^(\s*{name_pattern(names, [prefix] if prefix else [])}\s*(\||$))*$"},
                  ZERO)
    return either(text, {"type": "array", "items": text})


def settings(products: list[str]) -> dict[str, Schema]:
    product = one_of(products, "Mali-")
    clock = integer(1, 10_000_000)
    timings = ["hdisplay", "hsync_start", "hsync_end", "htotal", "vdisplay", "vsync_start", "vsync_end", "vtotal"]
    return {
        "device": described("The product, and how it is built and clocked.", either(product, record({
            "product": product, "max_line_size": integer(640, 8192), "rotation_memory": integer(0, 1 << 26),
            "mclk_khz": clock, "aclk_khz": clock, "prefetch_lines": integer(0, 1024),
            "fifo_bytes": integer(128, 1 << 26),
            "axi": record({"burst_length": integer(1, 256), "outstanding": integer(1, 32), "bus_bits": integer(32, 512)}),
        }))),
        "mode": described("A standard timing, an X11 modeline, WxH@Hz for CVT, or the fields of drm_mode_modeinfo.", either(
            {"type": "string", "pattern": mode_pattern(),
             "examples": ["1280x720p60", "1920x1080p60", "1080p50", "3840x2160p60", "VIC 31", "DMT 0x51", "360x720@60"]},
            record({"clock": ref("u32"), **{key: ref("u16") for key in [*timings, "hskew", "vscan"]},
                    "vrefresh": ref("u32"), "type": ref("u32"), "name": TEXT,
                    "flags": either(ref("u32"), set_of(["PHSYNC", "NHSYNC", "PVSYNC", "NVSYNC"], "DRM_MODE_FLAG_"))},
                   "clock", *timings))),
        "display": described("The colour stages after blending.", record({
            "gamma": either(number(0.1, 10), one_of(["srgb"])), "ctm": array(number(-8, 8), 9, 9)})),
    }


def buffer() -> Schema:
    patterns = ["bars", "checker", "gradient", "zoneplate", "testcard", "noise"]
    return record({
        "png": described("A PNG file, relative to the scene.", TEXT),
        "raw": described("A file of bytes, relative to the scene.", TEXT),
        "y4m": described("A YUV4MPEG2 video, relative to the scene.", TEXT),
        "color": ref("color"), "pattern": one_of(patterns),
        "variant": described("The test card's number and tint, or the seed of noise.", ref("u32")),
        "translucent": described("Fade a pattern's alpha over its right half.", BOOLEAN),
        "format": ref("format"), "w": integer(0, 16384), "h": integer(0, 16384), "pitch": ref("perPlane"),
        "repack": described("Pad the tight rows of a raw file to 64 bytes.", BOOLEAN),
        "compression": described("How a raw file is compressed.", one_of(["none", "gzip"])),
        "frame": described("Which frame of a y4m or raw file.", ref("u32")),
        "size": described("The bytes of memory.", integer(0, 1 << 30)),
        "afbc": described("Stored as AFBC, padded to multiples of 16.", BOOLEAN),
        "afbc_ratio": described("Its AFBC payloads over their raw size, in place of what its content costs.", number(0, 1)),
        "premultiply": described("Multiply colour by alpha when storing.", BOOLEAN),
        "yuv": one_of(["bt601-narrow", "bt601-wide", "bt709-narrow", "bt709-wide", "bt2020-narrow", "bt2020-wide"]),
    })


def entry(engines: list[str]) -> Schema:
    one_fd = either(TEXT, ref("buffer"))
    return described("One adf_buffer_config.", record({
        "overlay_engine": either(one_of([*engines, "VIDEO"], "MALIDP_OVERLAY_"), ref("u32")),
        "fd": described("A buffer's name, a buffer, or one for each plane. Left out: a test card.",
                    either(one_fd, array(one_fd, 1, 4))),
        "format": ref("format"), "w": ref("u32"), "h": ref("u32"),
        "offset": ref("perPlane"), "pitch": ref("perPlane"), "n_planes": integer(0, 255),
        "frame": described("Which frame of its y4m or raw buffer.", ref("u32")),
        "crop": described("Left, top, w and h within the buffer.", array(ref("u16"), 4, 4)),
        "acquire_fence_ms": described("When the buffer is ready.", number(0, 1e9)),
    }, "overlay_engine"))


def config() -> Schema:
    return described("One malidp_buffer_config.", record({
        "adf_buffer_index": ref("u32"),
        "adf_intf_id": either(one_of(["PRIMARY", "MEMORY", "BOTH"], "MALIDP_INTERFACE_"), ref("u32")),
        "display_left": ref("u16"), "display_top": ref("u16"),
        "display_width": described("Before rotation.", ref("u16")), "display_height": described("Before rotation.", ref("u16")),
        "transform": described("Flips first, then rotation counter-clockwise.", either(
            set_of(["R0", "R90", "R180", "R270", "HFLIP", "VFLIP"], "MALIDP_TRANSFORM_"), integer(0, 15))),
        "flags": set_of(FLAGS, "MALIDP_FLAG_"),
        "alpha_mode": set_of(["NONE", "LAYER", "PIXEL", "PREMULT", "W_BG"], "MALIDP_ALPHA_MODE_"),
        "layer_alpha": integer(0, 255), **{f"afbc_crop_{side}": ref("u16") for side in "lrtb"},
        "bbox_color": described("For a config whose flags are just SMART_BBOX.", ref("color")),
    }, "adf_buffer_index"))


def framebuffer() -> Schema:
    one_fd = either(TEXT, ref("buffer"))
    return described("A KMS framebuffer.", record({
        "fd": described("A buffer's name, a buffer, or one for each plane. Left out: a test card.",
                    either(one_fd, array(one_fd, 1, 4))),
        "format": ref("format"), "w": ref("u32"), "h": ref("u32"), "offset": ref("perPlane"), "pitch": ref("perPlane"),
        "frame": described("Which frame of its y4m or raw buffer.", ref("u32")),
        "modifier": described("A name, or a number in quotes.", either(
            {"type": "string", "examples": ["LINEAR", "AFBC | YTR | SPARSE", "0x0800000000000041"]}, {"const": 0})),
    }))


def plane(engines: list[str]) -> Schema:
    """Returns the schema of a KMS plane. Its property values have no limits, because the driver rejects those out of range."""
    any_integer = either({"type": "integer"}, ref("numberText"), ref("range"))
    return described("One plane of a KMS commit.", record({
        "plane": either(integer(0, 3), one_of([*engines, "VIDEO"], "MALIDP_OVERLAY_")), "fb": ref("framebuffer"),
        "src": described("x, y, w and h in the framebuffer, in pixels.", array(either({"type": "number"}, ref("numberText"), ref("range")), 4, 4)),
        "crtc": described("x, y, w and h on screen, after rotation.", array(any_integer, 4, 4)),
        "rotation": either(set_of(["rotate-0", "rotate-90", "rotate-180", "rotate-270", "reflect-x", "reflect-y"], ""), any_integer),
        "alpha": described("0 to 65535.", any_integer),
        "blend": either(one_of(["None", "Pre-multiplied", "Coverage", "premultiplied", "premult"]), any_integer),
        "color_encoding": either(one_of(["bt601", "bt709", "bt2020", *(f"ITU-R BT.{n} YCbCr" for n in (601, 709, 2020))]), any_integer),
        "color_range": either(one_of(["limited", "full", "narrow", "wide", "YCbCr limited range", "YCbCr full range"]), any_integer),
        "in_fence_ms": described("When the framebuffer is ready.", number(0, 1e9)),
    }, "plane", "fb"))


def commit() -> dict[str, Schema]:
    blob = [{"const": False}, record({"raw": TEXT}, "raw")]
    return {
        "planes": described("The planes that are on, which makes this a KMS commit.", array(ref("plane"), 0, 4)),
        "writeback": ref("framebuffer"),
        "gamma_lut": described("A curve, 4096 entries, a file of struct drm_color_lut, or false.", either(
            number(0.1, 10), one_of(["srgb"]), array(either(ref("u16"), array(ref("u16"), 3, 3)), 1, 1 << 17), *blob)),
        "ctm": described("Nine numbers by rows, a file of struct drm_color_ctm, or false.", either(
            array(either({"type": "number"}, ref("numberText"), ref("range")), 1, 1 << 17), *blob)),
    }


def expect(rules: list[str]) -> Schema:
    return described("What `malidp-sim test` checks about the post.", record({
        "accepted": BOOLEAN, "rule": one_of(rules),
        "crc": either({"type": "string", "pattern": "^(0[xX])?[0-9a-fA-F]{1,8}$"}, {"type": "integer"}, ref("range")),
        "image": TEXT, "writeback_image": TEXT, "tolerance": integer(0, 255),
        "pixels": {"type": "array", "items": record({"x": ref("u16"), "y": ref("u16"), "color": ref("color")}, "x", "y", "color")},
        "writeback": one_of(["none", "composition", "scaled-composition", "layer"]),
        "underrun": BOOLEAN, "max_read_bytes": integer(0, 1 << 53),
    }))


def scene_schema(formats: list[Schema], rules: list[Schema], products: list[Schema]) -> Schema:
    names = [name for f in formats for name in (f["name"], f["drm_name"]) if name]
    engines = list(dict.fromkeys(e["name"] for p in products for e in p["engines"]))
    post = {
        "name": TEXT, "at_ms": described("When it is submitted.", number(0, 1e9)), "memory": ref("memory"),
        "adf_buffers": array(ref("entry"), 0, 4096), "malidp_buffers": array(ref("config"), 0, 4096),
        **commit(), "expect": ref("expect"),
        "repeat": described("Makes this so many posts, in which any number may be a range.", without_ranges(integer(1, 100_000))),
    }
    kinds = [having("adf_buffers", "malidp_buffers"), having("planes")]
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "$comment": "Made by ./dev docs.",
        "title": "A malidp-sim scene",
        "allowComments": True,
        "allowTrailingCommas": True,
        **record({
            "version": without_ranges(integer(1, 1)), **without_ranges(settings([p["product"] for p in products])),
            "buffers": {"type": "object", "additionalProperties": ref("buffer"), "patternProperties": {"^_|^comment$": {}}},
            "posts": array({**record(post), "oneOf": kinds}, 0, 100_000), **post,
        }),
        "oneOf": [having("posts"), *kinds],
        "definitions": {
            "numberText": NUMBER_TEXT, "u16": integer(0, 0xFFFF), "u32": integer(0, 0xFFFFFFFF),
            "range": described("In a post with repeat: a number that runs evenly from the first repetition to the last.", record(
                {end: either({"type": "number"}, ref("numberText")) for end in ("from", "to")}, "from", "to")),
            "perPlane": either(ref("u32"), array(ref("u32"), 0, 4)),
            "color": {"type": "string", "pattern": "^#([0-9a-fA-F]{6}|[0-9a-fA-F]{8})$"},
            "format": either(one_of(names, "DRM_FORMAT_", "MALIDP_FORMAT_"),
                             {"type": "string", "pattern": "^[A-Za-z0-9 ]{4}$"}, ref("u32")),
            "memory": described("The memory system.", record({
                "bandwidth_mbps": number(1, 1e7), "latency_ns": number(0, 1e9), "afbc_ratio": number(0, 1),
                "stall": record({"every_us": number(0, 1e6), "for_us": number(0, 1e6)}, "every_us", "for_us")})),
            "buffer": buffer(), "entry": entry(engines), "config": config(),
            "framebuffer": framebuffer(), "plane": plane(engines),
            "expect": expect(list(dict.fromkeys(r["rule"] for r in rules))),
        },
    }
