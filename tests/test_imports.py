"""No files import each other in a circle, in the crate or in the package."""

import graphlib

import pytest
from imports import python_imports, rust_imports


@pytest.mark.parametrize("imports_of", [rust_imports, python_imports])
def test_the_files_have_an_order_in_which_each_imports_only_earlier_ones(imports_of):
    imports = {file: others - {file} for file, others in imports_of().items()}
    assert sum(map(len, imports.values())) > 3 * len(imports) > 300
    graphlib.TopologicalSorter(imports).prepare()
