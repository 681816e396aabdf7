use std::fmt;

use clap::ValueEnum;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub(crate) enum System {
    /// Russia's catalog (also: ru)
    #[value(alias = "ru")]
    Kmt,
    /// Kazakhstan's catalog (also: kz)
    #[value(alias = "kz")]
    Nkt,
    /// Uzbekistan's catalog (also: uz)
    #[value(alias = "uz")]
    Rmt,
    /// Uzbekistan's marking system, ASL BELGISI
    Asl,
    /// Sfera MDM
    Sfera,
}

impl System {
    pub(crate) const ALL: [Self; 5] = [Self::Kmt, Self::Nkt, Self::Rmt, Self::Asl, Self::Sfera];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Kmt => "kmt",
            Self::Nkt => "nkt",
            Self::Rmt => "rmt",
            Self::Asl => "asl",
            Self::Sfera => "sfera",
        }
    }
}

impl fmt::Display for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A system that issues codes. Here `uz` is another system than it is for cards.
#[derive(Debug, Clone, Copy, ValueEnum)]
pub(crate) enum CodeSystem {
    /// Uzbekistan's ASL BELGISI (also: uz)
    #[value(alias = "uz")]
    Asl,
}

impl From<CodeSystem> for System {
    fn from(CodeSystem::Asl: CodeSystem) -> Self {
        Self::Asl
    }
}

/// What kind of installation a client speaks to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stand {
    Production,
    Test,
    /// A URL on this machine.
    Local,
}

impl Stand {
    /// This is stored, to keep the kinds apart.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Production => "production",
            Self::Test => "test",
            Self::Local => "local",
        }
    }
}
