//! Collects what is wrong with a rule set. Whoever reads the rules knows where each site is.

/// The tokens that something was written as. The default is the invocation as a whole.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Site(usize);

impl Site {
    pub fn index(self) -> usize {
        self.0
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub site: Site,
    pub fault: String,
    /// How to mend it. One that only points at the other party to a conflict has none.
    pub help: Option<String>,
}

#[derive(Clone, Default)]
pub struct Errors {
    sites: usize,
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
}

impl Errors {
    /// A new site, later than all others.
    pub fn site(&mut self) -> Site {
        self.sites += 1;
        Site(self.sites)
    }

    /// Reports what is wrong and how to mend it.
    pub fn add(&mut self, site: Site, fault: impl AsRef<str>, help: impl AsRef<str>) {
        push(&mut self.errors, site, fault.as_ref(), Some(help.as_ref()));
    }

    /// Points at the other party to a conflict.
    pub fn note(&mut self, site: Site, message: impl AsRef<str>) {
        push(&mut self.errors, site, message.as_ref(), None);
    }

    /// Reports what works, but is unlikely to be meant.
    pub fn warn(&mut self, site: Site, fault: impl AsRef<str>, help: impl AsRef<str>) {
        push(&mut self.warnings, site, fault.as_ref(), Some(help.as_ref()));
    }

    /// Warnings do not count.
    pub fn count(&self) -> usize {
        self.errors.len()
    }
}

fn push(all: &mut Vec<Diagnostic>, site: Site, fault: &str, help: Option<&str>) {
    let new = Diagnostic { site, fault: fault.into(), help: help.map(String::from) };
    if !all.contains(&new) {
        all.push(new);
    }
}

impl std::fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.fault)?;
        self.help.iter().try_for_each(|help| write!(f, "\nhelp: {help}"))
    }
}
