"""Designspace documents, with the API of `fontTools.designspaceLib`."""

from punchcut.designspace._descriptors import (
    AbstractAxisDescriptor,
    AxisDescriptor,
    AxisLabelDescriptor,
    AxisMappingDescriptor,
    DiscreteAxisDescriptor,
    InstanceDescriptor,
    LocationLabelDescriptor,
    RangeAxisSubsetDescriptor,
    RuleDescriptor,
    SimpleDescriptor,
    SourceDescriptor,
    ValueAxisSubsetDescriptor,
    VariableFontDescriptor,
    posix,
    tagForAxisName,
)
from punchcut.designspace._document import DesignSpaceDocument
from punchcut.designspace._io import BaseDocReader, BaseDocWriter
from punchcut.designspace._rules import evaluateConditions, evaluateRule, processRules
from punchcut.errors import DesignSpaceDocumentError

__all__ = [
    "AbstractAxisDescriptor",
    "AxisDescriptor",
    "AxisLabelDescriptor",
    "AxisMappingDescriptor",
    "BaseDocReader",
    "BaseDocWriter",
    "DesignSpaceDocument",
    "DesignSpaceDocumentError",
    "DiscreteAxisDescriptor",
    "InstanceDescriptor",
    "LocationLabelDescriptor",
    "RangeAxisSubsetDescriptor",
    "RuleDescriptor",
    "SimpleDescriptor",
    "SourceDescriptor",
    "ValueAxisSubsetDescriptor",
    "VariableFontDescriptor",
    "evaluateConditions",
    "evaluateRule",
    "posix",
    "processRules",
    "tagForAxisName",
]
