//! The plugins of a search, and the copies that each worker gets.

use std::rc::Rc;
use std::sync::{Arc, Mutex};

use crate::{
    BranchingRule, Component, ComponentReport, ConstraintHandler, Effect, Event, Heuristic, Kind, NodeSelector,
    Observer, Propagator, Relaxation, Separator, Settings, SubtreeSolver, lock,
};

pub(crate) type Watcher<'a> = Arc<dyn Fn(&Event) + Send + Sync + 'a>;
type Factory<'a, T> = (Component, Rc<dyn Fn() -> Box<T> + 'a>);

/// One worker's copy of a plugin, with its statistics.
pub(crate) struct Active<T: ?Sized> {
    pub(crate) account: Account,
    pub(crate) plugin: Box<T>,
}

/// A component's schedule, and what it has done on one worker.
pub(crate) struct Account {
    pub(crate) component: Component,
    pub(crate) report: ComponentReport,
}

impl Account {
    pub(crate) fn new(component: Component) -> Self {
        let Component { name, kind, .. } = component;
        Self { component, report: ComponentReport { name, kind, calls: 0, seconds: 0.0, effect: Effect::default() } }
    }
}

/// Copies the enabled plugins, highest priority first.
fn activate<T: ?Sized>(factories: &[Factory<T>], settings: &Settings) -> Vec<Active<T>> {
    let enabled = factories.iter().filter(|(component, _)| settings.is_enabled(component));
    let mut active: Vec<_> = enabled
        .map(|(component, make)| Active { account: Account::new(settings.schedule(*component)), plugin: make() })
        .collect();
    active.sort_by_key(|each| std::cmp::Reverse(each.account.component.priority));
    active
}

macro_rules! registry {
    ($($field:ident, $add:ident, $kind:ident, $doc:literal;)*) => {
        /// A set of plugins, each with its [`Component`].
        ///
        /// Every worker gets its own clone of a plugin, so a plugin keeps scratch space in its fields and borrows
        /// what is large. One that the settings switch off is left out. The method that adds a plugin decides its
        /// kind.
        #[derive(Clone, Default)]
        pub struct Plugins<'a> {
            $($field: Vec<Factory<'a, dyn $kind + 'a>>,)*
            pub(crate) observers: Vec<(Component, Watcher<'a>)>,
        }

        /// One worker's plugins.
        pub(crate) struct Team<'a> {
            $(pub(crate) $field: Vec<Active<dyn $kind + 'a>>,)*
        }

        impl<'a> Plugins<'a> {
            $(
                #[doc = $doc]
                pub fn $add(&mut self, component: Component, plugin: impl $kind + Clone + 'a) -> &mut Self {
                    let component = Component { kind: Kind::$kind, ..component };
                    self.$field.push((component, Rc::new(move || Box::new(plugin.clone()))));
                    self
                }
            )*

            /// Adds all plugins of another set: the way a solver takes in its user's.
            pub fn extend<'b: 'a>(&mut self, other: &Plugins<'b>) -> &mut Self {
                $(for (component, make) in other.$field.iter().cloned() {
                    self.$field.push((component, Rc::new(move || -> Box<dyn $kind + 'a> { make() })));
                })*
                for (component, watcher) in &other.observers {
                    self.observers.push((*component, watcher.clone()));
                }
                self
            }

            /// The components of the plugins in this set.
            pub fn components(&self) -> Vec<Component> {
                let mut components = Vec::new();
                $(components.extend(self.$field.iter().map(|(component, _)| *component));)*
                components.extend(self.observers.iter().map(|(component, _)| *component));
                components
            }

            pub(crate) fn team(&self, settings: &Settings) -> Team<'a> {
                Team { $($field: activate(&self.$field, settings),)* }
            }
        }

        impl Team<'_> {
            pub(crate) fn reports(&self) -> impl Iterator<Item = &ComponentReport> {
                std::iter::empty()$(.chain(self.$field.iter().map(|each| &each.account.report)))*
            }
        }
    };
}

registry! {
    handlers, add_constraint_handler, ConstraintHandler, "Adds a constraint handler.";
    relaxations, add_relaxation, Relaxation, "Adds a relaxation. The one of highest priority replaces the LP.";
    separators, add_separator, Separator, "Adds a separator.";
    propagators, add_propagator, Propagator, "Adds a propagator.";
    heuristics, add_heuristic, Heuristic, "Adds a heuristic.";
    branching_rules, add_branching_rule, BranchingRule, "Adds a branching rule.";
    selectors, add_node_selector, NodeSelector, "Adds a node selector. The enabled one of highest priority is used.";
    subtree_solvers, add_subtree_solver, SubtreeSolver, "Adds a subtree solver.";
}

impl<'a> Plugins<'a> {
    /// An empty set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an observer, which all workers share.
    pub fn add_observer(&mut self, component: Component, observer: impl Observer + 'a) -> &mut Self {
        let observer = Mutex::new(observer);
        let component = Component { kind: Kind::Observer, ..component };
        self.observers.push((component, Arc::new(move |event| lock(&observer).observe(event))));
        self
    }
}
