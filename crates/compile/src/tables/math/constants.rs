//! The constants of `MATH`, by the names that the specification gives them.

use punchcut_model::{Result, Value};
use write_fonts::tables::math::MathConstants;

use super::value_record;
use crate::binary::whole;

/// One that is not stated is 0.
pub(super) fn number(stated: &Value, name: &str) -> f64 {
    stated.get(name).and_then(Value::as_number).unwrap_or(0.0)
}

pub(super) fn constants(stated: &Value) -> Result<MathConstants> {
    let distance = |name| value_record(number(stated, name), name);
    let percent = |name| whole::<i16>(number(stated, name), name);
    let height = |name| whole::<u16>(number(stated, name), name);
    Ok(MathConstants {
        script_percent_scale_down: percent("ScriptPercentScaleDown")?,
        script_script_percent_scale_down: percent("ScriptScriptPercentScaleDown")?,
        delimited_sub_formula_min_height: height("DelimitedSubFormulaMinHeight")?.into(),
        display_operator_min_height: height("DisplayOperatorMinHeight")?.into(),
        math_leading: distance("MathLeading")?,
        axis_height: distance("AxisHeight")?,
        accent_base_height: distance("AccentBaseHeight")?,
        flattened_accent_base_height: distance("FlattenedAccentBaseHeight")?,
        subscript_shift_down: distance("SubscriptShiftDown")?,
        subscript_top_max: distance("SubscriptTopMax")?,
        subscript_baseline_drop_min: distance("SubscriptBaselineDropMin")?,
        superscript_shift_up: distance("SuperscriptShiftUp")?,
        superscript_shift_up_cramped: distance("SuperscriptShiftUpCramped")?,
        superscript_bottom_min: distance("SuperscriptBottomMin")?,
        superscript_baseline_drop_max: distance("SuperscriptBaselineDropMax")?,
        sub_superscript_gap_min: distance("SubSuperscriptGapMin")?,
        superscript_bottom_max_with_subscript: distance("SuperscriptBottomMaxWithSubscript")?,
        space_after_script: distance("SpaceAfterScript")?,
        upper_limit_gap_min: distance("UpperLimitGapMin")?,
        upper_limit_baseline_rise_min: distance("UpperLimitBaselineRiseMin")?,
        lower_limit_gap_min: distance("LowerLimitGapMin")?,
        lower_limit_baseline_drop_min: distance("LowerLimitBaselineDropMin")?,
        stack_top_shift_up: distance("StackTopShiftUp")?,
        stack_top_display_style_shift_up: distance("StackTopDisplayStyleShiftUp")?,
        stack_bottom_shift_down: distance("StackBottomShiftDown")?,
        stack_bottom_display_style_shift_down: distance("StackBottomDisplayStyleShiftDown")?,
        stack_gap_min: distance("StackGapMin")?,
        stack_display_style_gap_min: distance("StackDisplayStyleGapMin")?,
        stretch_stack_top_shift_up: distance("StretchStackTopShiftUp")?,
        stretch_stack_bottom_shift_down: distance("StretchStackBottomShiftDown")?,
        stretch_stack_gap_above_min: distance("StretchStackGapAboveMin")?,
        stretch_stack_gap_below_min: distance("StretchStackGapBelowMin")?,
        fraction_numerator_shift_up: distance("FractionNumeratorShiftUp")?,
        fraction_numerator_display_style_shift_up: distance(
            "FractionNumeratorDisplayStyleShiftUp",
        )?,
        fraction_denominator_shift_down: distance("FractionDenominatorShiftDown")?,
        fraction_denominator_display_style_shift_down: distance(
            "FractionDenominatorDisplayStyleShiftDown",
        )?,
        fraction_numerator_gap_min: distance("FractionNumeratorGapMin")?,
        fraction_num_display_style_gap_min: distance("FractionNumDisplayStyleGapMin")?,
        fraction_rule_thickness: distance("FractionRuleThickness")?,
        fraction_denominator_gap_min: distance("FractionDenominatorGapMin")?,
        fraction_denom_display_style_gap_min: distance("FractionDenomDisplayStyleGapMin")?,
        skewed_fraction_horizontal_gap: distance("SkewedFractionHorizontalGap")?,
        skewed_fraction_vertical_gap: distance("SkewedFractionVerticalGap")?,
        overbar_vertical_gap: distance("OverbarVerticalGap")?,
        overbar_rule_thickness: distance("OverbarRuleThickness")?,
        overbar_extra_ascender: distance("OverbarExtraAscender")?,
        underbar_vertical_gap: distance("UnderbarVerticalGap")?,
        underbar_rule_thickness: distance("UnderbarRuleThickness")?,
        underbar_extra_descender: distance("UnderbarExtraDescender")?,
        radical_vertical_gap: distance("RadicalVerticalGap")?,
        radical_display_style_vertical_gap: distance("RadicalDisplayStyleVerticalGap")?,
        radical_rule_thickness: distance("RadicalRuleThickness")?,
        radical_extra_ascender: distance("RadicalExtraAscender")?,
        radical_kern_before_degree: distance("RadicalKernBeforeDegree")?,
        radical_kern_after_degree: distance("RadicalKernAfterDegree")?,
        radical_degree_bottom_raise_percent: percent("RadicalDegreeBottomRaisePercent")?,
    })
}
