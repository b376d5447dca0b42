def total(rows):
    return sum(row.weight for row in rows)
