package io.tlog.spring.internal.settings;

/** A bean of this type says that one of the starters has given tlog the application's settings. */
public interface TlogInCharge {}
