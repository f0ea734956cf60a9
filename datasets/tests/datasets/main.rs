//! The generator, the paper's examples and the store, through their public interface.

mod city;
mod interface;
mod paper;
mod store;
