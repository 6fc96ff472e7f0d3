pub(super) use crate::format::values::words::SIGN_WORDS;
pub(super) fn spelled_weight(field: &str) -> Option<&str> {
    if field == "{}" {
        return Some("1");
    }
    if field.starts_with("{'") {
        let (_, rest) = field
            .split_once("'weight':")
            .or_else(|| field.split_once("'sign':"))?;
        let value = rest.split([',', '}']).next()?.trim();
        // NumPy scalars print as `np.float64(0.5)`.
        return Some(value.rsplit('(').next()?.trim_end_matches(')'));
    }
    crate::format::values::words::sign(field).map(|_| field)
}
