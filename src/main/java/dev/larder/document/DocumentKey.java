package dev.larder.document;

/** Which bytes a cache holds. Whether they are still true is checked at each use. */
record DocumentKey(Renderer.Order order, boolean gzipped) {}
