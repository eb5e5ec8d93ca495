# Loads journals with Beancount. Prints each one's errors, and its accounts' balances and changes by currency.
import json
import sys
from collections import defaultdict
from decimal import Decimal

from beancount import loader
from beancount.core import data


def read(text):
    entries, errors, _ = loader.load_string(text)
    balances, changes = defaultdict(Decimal), defaultdict(Decimal)
    for entry in data.filter_txns(entries):
        for posting in entry.postings:
            key = f"{posting.account} {posting.units.currency}"
            balances[key] += posting.units.number
            if "brought-forward" not in entry.tags:
                changes[key] += posting.units.number
    return {
        "errors": [f"{error.message} {error.source}" for error in errors],
        "assertions": sum(isinstance(entry, data.Balance) for entry in entries),
        "balances": balances,
        "changes": changes,
    }


print(json.dumps([read(text) for text in json.load(sys.stdin.buffer)], default=str))
