"""Decimal marks and separators of thousands are decided by evidence, or asked for."""

import numpy as np
import pytest

from prospects.errors import InputError
from prospects.readers.numbers import MISSING
from prospects.readers.options import ImportOptions
from prospects.readers.source import Source


@pytest.fixture
def numbers(write):
    def read_column(cells, delimiter=",", beside="x", decimal=None):
        rows = [("other", "value"), *((beside, cell) for cell in cells)]
        text = "".join(f'"{other}"{delimiter}"{cell}"\n' for other, cell in rows)
        source = Source(write("a.csv", text.encode()), ImportOptions(decimal=decimal))
        return source.table().numbers("value")

    return read_column


@pytest.mark.parametrize(
    ("cells", "context", "expected"),
    [
        (["1.234", "12.345"], {}, [1.234, 12.345]),
        (["1,234", "1,234,567"], {}, [1234, 1234567]),
        (["1,234", "0.5"], {}, [1234, 0.5]),
        (["1,234", "0,125"], {}, [1.234, 0.125]),
        (["1.234", "1.234.567,5"], {}, [1234, 1234567.5]),
        (["1.234", "2.5"], {"delimiter": ";"}, [1.234, 2.5]),
        (["1 234", "1\u202f234,5", "1\u00a0234\u00a0567"], {}, [1234, 1234.5, 1234567]),
        (["1'234.5", "1\u2019234"], {}, [1234.5, 1234]),
        (["12,34,567", "1,234"], {}, [1234567, 1234]),
        (["1,5E+03", "\u22122"], {}, [1500, -2]),
        (["1.234"], {"delimiter": ";", "beside": "1.234.567"}, [1234]),
        (["1,234"], {"delimiter": ";", "beside": "2,5"}, [1.234]),
        (["1,234"], {"decimal": "."}, [1234]),
        (["1,234"], {"decimal": ","}, [1.234]),
        (["1.234"], {"decimal": ","}, [1234]),
        ([*MISSING, "1"], {}, [*[np.nan] * len(MISSING), 1]),
    ],
)
def test_evidence_decides(numbers, cells, context, expected):
    np.testing.assert_array_equal(numbers(cells, **context), expected)


@pytest.mark.parametrize(
    ("cells", "context", "message"),
    [
        (["12", "1,234"], {}, "row 3, column value: '1,234' is ambiguous.*--decimal"),
        (["1,234"], {"delimiter": ";"}, "'1,234' is ambiguous"),
        (["1.234"], {"delimiter": ";"}, "'1.234' is ambiguous"),
        (["1.234"], {"delimiter": "\t", "beside": "1,2"}, "'1.234' is ambiguous"),
        (["1.5", "2,5"], {}, "row 3.*another decimal mark than '1.5' in row 2"),
        (["1.5"], {"decimal": ","}, "not a number under --decimal ','"),
        (["12%"], {}, "'12%' is not a number"),
        (["12 34"], {}, "is not a number"),
        (["1,23,4"], {}, "is not a number"),
    ],
)
def test_doubt_is_refused(numbers, cells, context, message):
    with pytest.raises(InputError, match=message):
        numbers(cells, **context)
