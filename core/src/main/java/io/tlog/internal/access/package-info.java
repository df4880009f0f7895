/** What the jars of an earlier release call first. */
@NullMarked
package io.tlog.internal.access;

import org.jspecify.annotations.NullMarked;
