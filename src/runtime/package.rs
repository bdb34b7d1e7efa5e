//! Packages: which symbol a name stands for. The rules about conflicts are in the prelude.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::symbol::Symbols;
use super::{Payload, Sym, Value};

/// A package's number. On the Lisp heap, it is the package.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Pkg(u32);

impl Pkg {
    pub const LISP: Pkg = Pkg(0);
    pub const KEYWORD: Pkg = Pkg(1);
    /// The prelude is read in this one.
    pub const TARAI: Pkg = Pkg(2);
    pub const SB_EXT: Pkg = Pkg(3);
    pub const USER: Pkg = Pkg(4);

    /// Whether it belongs to the language, and not to a program.
    pub fn is_system(self) -> bool {
        self.0 < Pkg::USER.0
    }

    /// The names of the extensions give way to any other, so they never conflict.
    fn is_extension(self) -> bool {
        self == Pkg::TARAI || self == Pkg::SB_EXT
    }
}

impl Payload for Pkg {
    fn type_name(&self) -> &'static str {
        "PACKAGE"
    }

    fn bytes(&self) -> usize {
        size_of::<Package>()
    }
}

/// The 978 external symbols of COMMON-LISP, one on each line.
const STANDARD_NAMES: &str = include_str!("standard-names.txt");

/// What SB-EXT exports, besides the names that the prelude defines with its prefix. Most
/// are for declarations, which are ignored.
const FROM_SBCL: &[&str] = &[
    "EXIT",
    "GC",
    "QUIT",
    "MUFFLE-CONDITIONS",
    "UNMUFFLE-CONDITIONS",
    "DISABLE-PACKAGE-LOCKS",
    "ENABLE-PACKAGE-LOCKS",
    "INHIBIT-WARNINGS",
    "MAYBE-INLINE",
    "FREEZE-TYPE",
    "COMPILER-NOTE",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Status {
    Internal,
    External,
    Inherited,
}

#[derive(Default)]
pub struct Package {
    /// Its name and then its nicknames; none once it is deleted.
    pub names: Vec<String>,
    pub uses: Vec<Pkg>,
    pub local_nicknames: Vec<(String, Pkg)>,
    pub present: FxHashMap<Rc<str>, (Sym, Status)>,
    /// What Lisp knows it as. `%*packages*` keeps this alive.
    pub object: Option<Value>,
}

impl Symbols {
    /// Makes the packages of the language. The `first` names get the first numbers.
    pub(super) fn add_system_packages(&mut self, first: &[&str]) {
        for (names, uses, size) in [
            (&["COMMON-LISP", "CL"][..], &[][..], 978),
            (&["KEYWORD"], &[], 100),
            (&["TARAI"], &[Pkg::LISP, Pkg::SB_EXT], 400),
            (&["SB-EXT"], &[], 0),
            (&["COMMON-LISP-USER", "CL-USER"], &[Pkg::LISP, Pkg::TARAI, Pkg::SB_EXT], 0),
        ] {
            let new = self.add_package();
            let package = self.package_mut(new);
            package.names = names.iter().map(|&name| name.to_owned()).collect();
            package.uses = uses.to_vec();
            package.present.reserve(size);
        }
        let standard = Vec::from_iter(STANDARD_NAMES.split_ascii_whitespace());
        for name in first {
            match name.strip_prefix(':') {
                Some(name) => self.keyword(name),
                None if standard.binary_search(name).is_ok() => self.export(name, Pkg::LISP),
                None => self.intern(name),
            };
        }
        for name in standard {
            if self.external(name, Pkg::LISP).is_none() {
                let symbol = self.add(name);
                self[symbol].awaits_prelude.set(true);
                self.put(symbol, Pkg::LISP, Status::External);
            }
        }
        FROM_SBCL.iter().for_each(|name| _ = self.export(name, Pkg::SB_EXT));
    }

    pub fn add_package(&mut self) -> Pkg {
        self.packages.push(Package::default());
        Pkg(self.packages.len() as u32 - 1)
    }

    pub fn package(&self, package: Pkg) -> &Package {
        &self.packages[package.0 as usize]
    }

    pub fn package_mut(&mut self, package: Pkg) -> &mut Package {
        &mut self.packages[package.0 as usize]
    }

    /// Those that have not been deleted.
    pub fn all_packages(&self) -> impl Iterator<Item = Pkg> {
        let all = (0..self.packages.len() as u32).map(Pkg);
        all.filter(|&package| !self.package(package).names.is_empty())
    }

    /// The value of `*package*`, unless that is no package.
    pub fn current_package(&self) -> Pkg {
        self[Sym::PACKAGE].value.get().downcast::<Pkg>().copied().unwrap_or(Pkg::USER)
    }

    pub fn enter(&self, package: Pkg) {
        self[Sym::PACKAGE].value.set(self.package_object(Some(package)));
    }

    /// What Lisp knows a package as, or NIL.
    pub fn package_object(&self, package: Option<Pkg>) -> Value {
        package.and_then(|package| self.package(package).object).unwrap_or(Value::NIL)
    }

    pub fn package_named(&self, name: &str) -> Option<Pkg> {
        let local = &self.package(self.current_package()).local_nicknames;
        let has_name = |&package: &Pkg| self.package(package).names.iter().any(|own| own == name);
        (local.iter().find(|(nickname, _)| nickname == name).map(|&(_, package)| package))
            .or_else(|| self.all_packages().find(has_name))
    }

    /// Programs from before the standard have other names for its packages. Those written for SBCL
    /// may name its internals in code that they never run.
    pub fn package_formerly_named(&self, name: &str) -> Option<Pkg> {
        self.package_named(name).or(match name {
            "LISP" => Some(Pkg::LISP),
            "USER" => Some(Pkg::USER),
            "SB-C" | "SB-DEBUG" | "SB-IMPL" | "SB-INT" | "SB-KERNEL" | "SB-PROFILE" | "SB-SYS"
            | "SB-UNICODE" | "SB-VM" => Some(Pkg::SB_EXT),
            _ => None,
        })
    }

    pub fn external(&self, name: &str, package: Pkg) -> Option<Sym> {
        let &(symbol, status) = self.package(package).present.get(name)?;
        (status == Status::External).then_some(symbol)
    }

    pub fn find_in(&self, name: &str, package: Pkg) -> Option<(Sym, Status)> {
        let Package { present, uses, .. } = self.package(package);
        present.get(name).copied().or_else(|| {
            let among = |extensions: bool| {
                let mut used = uses.iter().filter(|used| used.is_extension() == extensions);
                used.find_map(|&used| self.external(name, used))
            };
            Some((among(false).or_else(|| among(true))?, Status::Inherited))
        })
    }

    pub fn is_accessible(&self, symbol: Sym, package: Pkg) -> bool {
        self.find_in(&self[symbol].name, package).is_some_and(|(found, _)| found == symbol)
    }

    /// The symbol with exactly this name: the reader, not this, folds case.
    pub fn intern_in(&mut self, name: &str, package: Pkg) -> Sym {
        if let Some((symbol, _)) = self.find_in(name, package) {
            return symbol;
        }
        let symbol = self.add(name);
        if package == Pkg::KEYWORD {
            self.make_self_evaluating(symbol);
        }
        self[symbol].awaits_prelude.set(package.is_system() && package != Pkg::KEYWORD);
        self.put(symbol, package, Status::Internal);
        symbol
    }

    /// A name as the prelude reads it.
    pub fn intern(&mut self, name: &str) -> Sym {
        self.intern_in(name, Pkg::TARAI)
    }

    pub fn find(&self, name: &str) -> Option<Sym> {
        self.find_in(name, Pkg::TARAI).map(|(symbol, _)| symbol)
    }

    pub fn keyword(&mut self, name: &str) -> Sym {
        self.intern_in(name, Pkg::KEYWORD)
    }

    /// Makes a name of the language external in `package`, unless it is so in another already.
    pub fn export(&mut self, name: &str, package: Pkg) -> Sym {
        let symbol = self.find(name).unwrap_or_else(|| self.add(name));
        if self[symbol].home().is_none_or(|home| home == Pkg::TARAI) {
            self[symbol].awaits_prelude.set(true);
            self.put(symbol, package, Status::External);
        }
        symbol
    }

    /// Makes a symbol present, in place of none. One that has no home gets this one.
    pub fn put(&mut self, symbol: Sym, package: Pkg, status: Status) {
        self[symbol].settle_in(package);
        let name = self[symbol].name.clone();
        let status = if package == Pkg::KEYWORD { Status::External } else { status };
        self.package_mut(package).present.insert(name, (symbol, status));
    }

    /// Takes out the symbol that is present under `name`.
    pub fn remove(&mut self, name: &str, package: Pkg) {
        if let Some((symbol, _)) = self.package_mut(package).present.remove(name) {
            self[symbol].leave(package);
        }
    }

    /// The other symbols of the same name in the program's packages.
    pub fn namesakes(&self, symbol: Sym) -> impl Iterator<Item = Sym> {
        let accessor = self[symbol].accessor;
        let name = &self[accessor.unwrap_or(symbol)].name;
        self.all_packages().filter(|package| !package.is_system()).filter_map(move |package| {
            let &(other, _) = self.package(package).present.get(name)?;
            let other = Some(other).filter(|&other| self[other].home() == Some(package))?;
            if accessor.is_some() { self[other].setter.get() } else { Some(other) }
                .filter(|&other| other != symbol)
        })
    }
}
