//! No two modules of a crate use each other, directly or in a longer circle, and no two folders do.
//!
//! A name counts for the module that defines it, however many others hand it on with `pub use`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use huffman_testkit::{Scratch, workspace};
use syn::visit::{self, Visit};
use syn::{Item, UseTree, Visibility};

type Names = Vec<String>;
type Crate = BTreeMap<Names, Module>;

#[derive(Default)]
struct Module {
    defined: BTreeSet<String>,
    /// The path behind each imported name, and behind each `*`.
    imported: Vec<(String, Names)>,
    used: Vec<Names>,
}

impl Module {
    fn import(&mut self, mut path: Names, tree: &UseTree, is_private: bool) {
        let name = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.import(path, &step.tree, is_private);
            }
            UseTree::Group(group) => {
                return group
                    .items
                    .iter()
                    .for_each(|tree| self.import(path.clone(), tree, is_private));
            }
            UseTree::Name(last) if last.ident == "self" => path.last().cloned().unwrap_or_default(),
            UseTree::Name(syn::UseName { ident })
            | UseTree::Rename(syn::UseRename { ident, .. }) => {
                path.push(ident.to_string());
                ident.to_string()
            }
            UseTree::Glob(_) => "*".into(),
        };
        self.used.extend(is_private.then(|| path.clone()));
        self.imported.push((name, path));
    }
}

impl Visit<'_> for Module {
    fn visit_item(&mut self, item: &Item) {
        match item {
            // Tests stand above the module that holds them.
            Item::Mod(inner) if inner.ident == "tests" => return,
            Item::Use(import) => {
                self.import(Vec::new(), &import.tree, matches!(import.vis, Visibility::Inherited))
            }
            Item::Const(syn::ItemConst { ident, .. })
            | Item::Enum(syn::ItemEnum { ident, .. })
            | Item::Fn(syn::ItemFn { sig: syn::Signature { ident, .. }, .. })
            | Item::Static(syn::ItemStatic { ident, .. })
            | Item::Struct(syn::ItemStruct { ident, .. })
            | Item::Trait(syn::ItemTrait { ident, .. })
            | Item::Type(syn::ItemType { ident, .. }) => {
                self.defined.insert(ident.to_string());
            }
            _ => {}
        }
        visit::visit_item(self, item);
    }

    fn visit_visibility(&mut self, _: &Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        // A lone lower-case word may be a variable.
        if path.get_ident().is_none_or(|word| word.to_string().contains(char::is_uppercase)) {
            self.used.push(path.segments.iter().map(|step| step.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }
}

fn read(folder: &Path, at: &[String], modules: &mut Crate) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let stem = path.file_stem().unwrap().to_string_lossy().into_owned();
        let name = if ["mod", "lib", "main"].contains(&&*stem) {
            at.to_vec()
        } else {
            [at, &[stem]].concat()
        };
        if path.is_dir() {
            read(&path, &name, modules);
        } else if path.extension().is_some_and(|extension| extension == "rs")
            && !(path.ends_with("main.rs") && folder.join("lib.rs").exists())
        {
            let file = syn::parse_file(&fs::read_to_string(&path).unwrap()).unwrap();
            modules.entry(name).or_default().visit_file(&file);
        }
    }
}

/// The module that is or defines what `path` names in the module `at`, unless that is another crate's.
fn resolve(modules: &Crate, at: &[String], path: &[String], depth: usize) -> Option<Names> {
    let Some((first, rest)) = path.split_first() else { return Some(at.to_vec()) };
    let (module, child) = (modules.get(at).filter(|_| depth < 12)?, [at, &path[..1]].concat());
    let follow = |at: &[String], path: &[String]| resolve(modules, at, path, depth + 1);
    let imports = |wanted| module.imported.iter().filter(move |(name, _)| name == wanted);
    match &**first {
        "crate" => follow(&[], rest),
        "self" => follow(at, rest),
        "super" => follow(&at[..at.len() - 1], rest),
        _ if module.defined.contains(first)
            && (rest.is_empty() || !modules.contains_key(&child)) =>
        {
            Some(at.to_vec())
        }
        _ if modules.contains_key(&child) => follow(&child, rest),
        _ => match imports(&**first).next() {
            Some((_, origin)) => follow(at, &[origin, rest].concat()),
            None => imports("*")
                .filter(|(_, all)| all[0] != *first)
                .find_map(|(_, all)| follow(&follow(at, all)?, path)),
        },
    }
}

/// The two entries of one folder that hold these modules, unless one module holds the other.
fn holders((user, target): &(Names, Names)) -> Option<(Names, Names)> {
    let parting = user.iter().zip(target).position(|(one, other)| one != other)?;
    Some((user[..=parting].to_vec(), target[..=parting].to_vec()))
}

/// The modules and folders that can reach themselves, each with those that it uses on the way.
fn circles(source: &Path) -> Vec<String> {
    let mut modules = Crate::new();
    read(source, &[], &mut modules);
    let mut uses = BTreeSet::new();
    for (name, module) in &modules {
        let targets = module.used.iter().filter_map(|path| resolve(&modules, name, path, 0));
        uses.extend(targets.filter(|target| target != name).map(|target| (name.clone(), target)));
    }
    let between_folders = uses.iter().filter_map(holders).collect();
    let found = BTreeSet::from_iter([uses, between_folders].into_iter().flat_map(in_circles));
    found.into_iter().collect()
}

fn in_circles(mut uses: BTreeSet<(Names, Names)>) -> Vec<String> {
    // What has nothing before it or nothing after it is in no circle.
    loop {
        let (users, used): (BTreeSet<_>, BTreeSet<_>) = uses.iter().cloned().unzip();
        let before = uses.len();
        uses.retain(|(user, target)| used.contains(user) && users.contains(target));
        if uses.len() == before {
            return uses
                .iter()
                .map(|(user, target)| format!("{} -> {}", user.join("::"), target.join("::")))
                .collect();
        }
    }
}

#[test]
fn modules_and_folders_go_one_way_in_every_crate() {
    let crates =
        fs::read_dir(workspace().join("crates")).unwrap().map(|entry| entry.unwrap().path());
    let found =
        crates.chain([workspace().join("xtask")]).map(|root| (circles(&root.join("src")), root));
    let found = Vec::from_iter(found.filter(|(circles, _)| !circles.is_empty()));
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn two_folders_that_use_each_other_are_found_though_no_two_files_do() {
    let scratch = Scratch::with(&[]);
    scratch.write("lib.rs", "mod a; mod b;");
    for (folder, other) in [("a", "b"), ("b", "a")] {
        scratch.write(format!("{folder}/mod.rs"), "pub mod low; mod high;");
        scratch.write(format!("{folder}/low.rs"), "pub struct Low;");
        scratch.write(format!("{folder}/high.rs"), format!("use crate::{other}::low::Low;"));
    }
    assert_eq!(circles(scratch.root()), ["a -> b", "b -> a"]);
}

#[test]
fn a_circle_through_the_root_is_found() {
    let scratch = Scratch::with(&[]);
    scratch.write("lib.rs", "mod a; mod b; pub use a::A; pub use b::*;");
    scratch.write("a.rs", "use crate::B; pub struct A(B);");
    scratch.write("b.rs", "pub struct B; fn f(_: crate::A) {}");
    assert_eq!(circles(scratch.root()), ["a -> b", "b -> a"]);
}
