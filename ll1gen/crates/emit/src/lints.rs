//! The lints that generated code allows.
//!
//! An `allow` hides slips in the user's own Rust, and is an error under `#![forbid(..)]` of the same
//! lint. So each part names just the lints that its own code can trip, and never a group.
//! A list takes one line, however long, so that a reader passes it at a glance.

use super::Emitter;

/// Lints of rustc and of Clippy, with spaces between them.
pub struct Allowed {
    rustc: &'static str,
    clippy: &'static str,
}

/// A program may use few of them.
pub const EXPORTS: Allowed = Allowed {
    rustc: "unreachable_pub unused_imports",
    clippy: "allow_attributes allow_attributes_without_reason pub_use",
};

/// Around the user's Rust: what comes of where it stands, and of the signatures of actions.
pub(super) const ACTIONS: Allowed = Allowed {
    rustc: "dead_code single_use_lifetimes unreachable_pub unused_lifetimes unused_qualifications",
    clippy: "allow_attributes allow_attributes_without_reason arbitrary_source_item_ordering \
        borrowed_box boxed_local extra_unused_lifetimes implicit_return \
        large_types_passed_by_value let_underscore_untyped many_single_char_names \
        min_ident_chars missing_const_for_fn missing_docs_in_private_items needless_lifetimes \
        needless_pass_by_ref_mut needless_pass_by_value needless_return option_option ptr_arg \
        question_mark_used ref_option single_call_fn too_many_arguments \
        trivially_copy_pass_by_ref type_complexity unit_arg used_underscore_binding vec_box",
};

/// The parse functions, and the loop with actions.
pub(super) const ENTRIES: Allowed = Allowed {
    rustc: "unused_imports",
    clippy: "branches_sharing_code cognitive_complexity doc_lazy_continuation \
        doc_link_with_quotes doc_markdown doc_overindented_list_items elidable_lifetime_names \
        if_same_then_else ignored_unit_patterns impl_trait_in_params indexing_slicing \
        items_after_statements match_same_arms match_single_binding missing_errors_doc \
        missing_inline_in_public_items must_use_candidate never_loop pub_with_shorthand \
        redundant_else result_large_err semicolon_if_nothing_returned shadow_reuse single_match \
        single_match_else string_slice too_long_first_doc_paragraph too_many_lines \
        wildcard_enum_match_arm wildcard_imports",
};

/// The tables, the lexer and the trees.
pub(super) const MACHINERY: Allowed = Allowed {
    rustc: "dead_code unreachable_pub unused_imports unused_qualifications unused_results",
    clippy: "absolute_paths allow_attributes allow_attributes_without_reason \
        arbitrary_source_item_ordering arithmetic_side_effects as_conversions \
        branches_sharing_code cognitive_complexity decimal_literal_representation \
        doc_lazy_continuation doc_link_with_quotes doc_markdown doc_overindented_list_items \
        doc_paragraphs_missing_punctuation enum_glob_use enum_variant_names equatable_if_let \
        exhaustive_enums filter_map_next filter_next if_same_then_else impl_trait_in_params \
        implicit_return indexing_slicing inline_always let_underscore_untyped \
        manual_range_patterns match_same_arms match_single_binding \
        match_wildcard_for_single_variants min_ident_chars missing_const_for_fn \
        missing_docs_in_private_items missing_inline_in_public_items multiple_inherent_impl \
        must_use_candidate needless_continue needless_return never_loop new_ret_no_self \
        non_ascii_literal pattern_type_mismatch pub_use pub_with_shorthand question_mark_used \
        range_plus_one redundant_else same_name_method self_named_constructors \
        semicolon_if_nothing_returned semicolon_outside_block shadow_reuse \
        should_implement_trait single_call_fn single_match_else too_long_first_doc_paragraph \
        too_many_lines unnecessary_wraps unnested_or_patterns unreadable_literal unused_self \
        upper_case_acronyms use_self wildcard_enum_match_arm wildcard_imports \
        wrong_self_convention",
};

/// What the runtime trips besides, as it lies within the machinery.
pub(super) const RUNTIME: Allowed = Allowed {
    rustc: "missing_debug_implementations unnameable_types variant_size_differences",
    clippy: "cast_possible_truncation collapsible_if default_numeric_fallback \
        default_trait_access deref_by_slicing derive_partial_eq_without_eq else_if_without_else \
        error_impl_error exhaustive_structs expect_used format_push_string \
        from_iter_instead_of_collect integer_division integer_division_remainder_used \
        large_enum_variant little_endian_bytes map_unwrap_or match_bool match_like_matches_macro \
        missing_trait_methods mixed_read_write_in_expression module_name_repetitions \
        needless_collect needless_pass_by_ref_mut needless_pass_by_value option_if_let_else \
        or_fun_call partial_pub_fields redundant_type_annotations shadow_unrelated \
        single_char_lifetime_names string_add string_slice unnecessary_literal_unwrap use_debug \
        used_underscore_binding",
};

/// A recursive-descent recogniser, which holds none of the user's Rust.
pub const DESCENT: Allowed = Allowed {
    rustc: "dead_code unreachable_pub unused_imports unused_results",
    clippy: "absolute_paths allow_attributes allow_attributes_without_reason \
        arbitrary_source_item_ordering arithmetic_side_effects as_conversions error_impl_error \
        exhaustive_enums fn_to_numeric_cast_any implicit_return indexing_slicing \
        min_ident_chars missing_const_for_fn missing_docs_in_private_items missing_errors_doc \
        missing_inline_in_public_items missing_trait_methods multiple_inherent_impl \
        needless_pass_by_value pattern_type_mismatch question_mark_used single_call_fn \
        stable_sort_primitive unnecessary_wraps wildcard_enum_match_arm",
};

impl Allowed {
    /// A whole line. The code is not formatted as the user's own either, and Clippy's lints come
    /// and go with its versions.
    pub fn attributes(&self) -> String {
        let (rustc, clippy) =
            (self.rustc.replace(' ', ", "), self.clippy.replace(' ', ", clippy::"));
        format!(
            "#[rustfmt::skip] #[allow({rustc})] \
             #[cfg_attr(clippy, allow(unknown_lints, renamed_and_removed_lints))] \
             #[allow(clippy::{clippy})]\n"
        )
    }
}

impl Emitter<'_> {
    /// For names that keep the grammar's own letter case.
    pub(super) fn style_attribute(&self) -> &'static str {
        let names = &self.names;
        let types = names.tokens.iter().chain(names.nodes.values()).chain(names.rules.iter());
        let mut types = types.chain(names.modes.iter()).map(ToString::to_string);
        let operands = self.grammar.reductions.iter().flat_map(|it| &it.operands);
        let bindings = operands.filter_map(|it| Some(&it.binding.as_ref()?.name));
        let mut values = bindings.chain(self.grammar.code.params.iter().map(|it| &it.name));
        let is_odd = types.any(|it| it.contains('_') || it.starts_with(char::is_lowercase))
            || values.any(|it| {
                it.contains(char::is_uppercase) || it.contains("__") || it.starts_with('_')
            });
        if is_odd { "#[allow(non_camel_case_types, non_snake_case)]\n" } else { "" }
    }
}
