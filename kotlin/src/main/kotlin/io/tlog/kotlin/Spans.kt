package io.tlog.kotlin

import io.tlog.Logger
import io.tlog.Span
import kotlin.coroutines.AbstractCoroutineContextElement
import kotlin.coroutines.ContinuationInterceptor
import kotlin.coroutines.CoroutineContext
import kotlin.coroutines.EmptyCoroutineContext
import kotlinx.coroutines.CancellationException
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.ThreadContextElement
import kotlinx.coroutines.currentCoroutineContext
import kotlinx.coroutines.withContext

/**
 * Runs [block] in a new span, which is current on whichever thread the block or its child
 * coroutines run. The span finishes when all of them have.
 *
 * The parent is chosen as by [Logger.spawn], and [pairs] are keys and values in turn. An exception
 * fails the span and is thrown again. A cancellation does not fail it.
 */
suspend fun <T> Logger.withSpan(
  name: String,
  vararg pairs: Any?,
  block: suspend CoroutineScope.(Span) -> T,
): T {
  if (currentCoroutineContext()[ContinuationInterceptor] == null) {
    // With no dispatcher, as in a suspending main, nothing would attach the span after a
    // suspension.
    return withContext(Dispatchers.Unconfined) { withSpan(name, *pairs, block = block) }
  }
  val span = spawn(name, *pairs).detach()
  try {
    return withContext(span.asContextElement()) { block(span) }
  } catch (e: Throwable) {
    if (e !is CancellationException) {
      span.finish("err", e)
    }
    throw e
  } finally {
    span.close()
  }
}

/**
 * Returns a context in which this span is current, across suspensions and dispatchers. It does not
 * finish the span. For a span that is off the context is empty, so the outer span stays current.
 */
fun Span.asContextElement(): CoroutineContext =
  if (spanId().all { it == '0' }) EmptyCoroutineContext else SpanElement(this)

private object SpanKey : CoroutineContext.Key<SpanElement>

private class SpanElement(private val span: Span) :
  AbstractCoroutineContextElement(SpanKey), ThreadContextElement<Span.Scope> {
  override fun updateThreadContext(context: CoroutineContext): Span.Scope = span.attach()

  override fun restoreThreadContext(context: CoroutineContext, oldState: Span.Scope) =
    oldState.close()
}
