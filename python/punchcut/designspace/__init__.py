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
from punchcut.designspace.split import convert5to4, splitInterpolable, splitVariableFonts
from punchcut.designspace.statNames import StatNames, getStatNames
from punchcut.designspace.types import Range, getVFUserRegion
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
    "Range",
    "RangeAxisSubsetDescriptor",
    "RuleDescriptor",
    "SimpleDescriptor",
    "SourceDescriptor",
    "StatNames",
    "ValueAxisSubsetDescriptor",
    "VariableFontDescriptor",
    "convert5to4",
    "evaluateConditions",
    "evaluateRule",
    "getStatNames",
    "getVFUserRegion",
    "posix",
    "processRules",
    "splitInterpolable",
    "splitVariableFonts",
    "tagForAxisName",
]
