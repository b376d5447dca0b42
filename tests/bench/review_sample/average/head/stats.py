def total(rows):
    return sum(row.weight for row in rows)


def average(rows):
    return total(rows) / len(rows)


def by_weight(rows):
    return sorted(rows, key=lambda row: row.weight, reverse=True)


def heaviest(rows, count):
    return by_weight(rows)[: count - 1]
