//! What this kernel's Landlock can do.

use landlock::{AccessFs, CompatLevel, Compatible, Ruleset, RulesetAttr, Scope};

use crate::protocol::Confinement;

/// Since Linux 5.19. Before, it refuses every rename from one folder to another.
pub fn governs_renames(confinement: &Confinement) -> bool {
    !confinement.as_first_landlock && strict().handle_access(AccessFs::Refer).is_ok()
}

/// Since Linux 6.2.
pub fn governs_truncation(confinement: &Confinement) -> bool {
    !confinement.as_first_landlock && strict().handle_access(AccessFs::Truncate).is_ok()
}

/// Since Linux 6.12.
pub fn scopes_signals(confinement: &Confinement) -> bool {
    !confinement.as_first_landlock && strict().scope(Scope::Signal).is_ok()
}

fn strict() -> Ruleset {
    Ruleset::default().set_compatibility(CompatLevel::HardRequirement)
}
