"""One column for each item, on flawless plates: always valid, or with one slip."""

from functools import partial

from starcut.instances import GlassSolution, Node


def one_a_column(instance, slip=None):
    limits, nodes = instance.parameters, []
    order = sorted(instance.items, key=lambda item: (item.stack, item.sequence))
    if slip == "text":
        order.sort(key=lambda item: (item.stack, str(item.sequence)))

    def add(plate, x, y, width, height, kind, depth, parent=None):
        name = len(nodes) % 256 if slip == "byte" else len(nodes)
        x = (x + 2**15) % 2**16 - 2**15 if slip == "int16" else x
        nodes.append(Node(plate, name, x, y, width, height, kind, depth, parent))
        return name

    def leaves_room(size, room):
        return size == room or size + max(limits.min_waste, 1) <= room

    def way_to_cut(item, x):
        for width, height in sorted({(item.length, item.width), (item.width, item.length)}):
            if (
                max(limits.min_first_cut, limits.min_waste) <= width <= limits.max_first_cut
                and height >= limits.min_second_cut
                and leaves_room(width, limits.width - x)
                and leaves_room(height, limits.height)
            ):
                return width, height
        return None

    plate, x, root = -1, limits.width, None
    for item in order:
        if way_to_cut(item, x) is None:
            rest = limits.width - x
            if plate + 1 == limits.plates or rest > limits.max_first_cut or not way_to_cut(item, 0):
                return {"status": "unknown"}
            if rest:
                add(plate, x, 0, rest, limits.height, -1, 1, root)
            plate, x = plate + 1, 0
            root = add(plate, 0, 0, limits.width, limits.height, -2, 0)
        width, height = way_to_cut(item, x)
        column = add(plate, x, 0, width, limits.height, -2, 1, root)
        add(plate, x, 0, width, height, item.id, 2, column)
        if height < limits.height:
            add(plate, x, height, width, limits.height - height, -1, 2, column)
        x += width
    if x < limits.width:
        add(plate, x, 0, limits.width - x, limits.height, -3, 1, root)
    return GlassSolution(nodes)


sequences_as_text = partial(one_a_column, slip="text")  # number 10 is cut before number 2
byte_node_ids = partial(one_a_column, slip="byte")  # ids start again after 255
int16_positions = partial(one_a_column, slip="int16")  # enough for 6,000 mm, but not for tenths

SLIPS = dict.fromkeys(
    ("sequences_as_text", "byte_node_ids", "int16_positions"),
    ("one_a_column", "--expect feasible --no-defects"),
)
