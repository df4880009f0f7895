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
  val element = span.asContextElement()
  try {
    return withContext(element) { block(span) }
  } catch (e: Throwable) {
    if (e !is CancellationException) {
      span.finish("err", e)
    }
    throw e
  } finally {
    span.close()
    element[SpanKey]?.hasEnded = true
    if (currentCoroutineContext()[SpanKey] == null) {
      Attachment.closeEnded()
    }
  }
}

/**
 * Returns a context in which this span is current, across suspensions and dispatchers. It does not
 * finish the span. For a span that is off the context is empty, so the outer span stays current.
 */
fun Span.asContextElement(): CoroutineContext =
  if (spanId().all { it == '0' }) EmptyCoroutineContext else SpanElement(this)

private object SpanKey : CoroutineContext.Key<SpanElement>

private class SpanElement(val span: Span) :
  AbstractCoroutineContextElement(SpanKey), ThreadContextElement<Attachment> {
  /** Whether the [withSpan] that made it has returned. */
  @Volatile var hasEnded = false

  override fun updateThreadContext(context: CoroutineContext) = Attachment(this)

  override fun restoreThreadContext(context: CoroutineContext, oldState: Attachment) =
    oldState.close()
}

/**
 * The time for which an element is on one thread.
 *
 * An unconfined caller of [withSpan] goes on inside the task that completed the block, and that
 * task still has the span attached. So each thread lists its attachments, for the caller to close.
 */
private class Attachment(private val element: SpanElement) {
  private val scope = element.span.attach()
  private val below: Attachment? = innermost.get()
  private var isClosed = false

  init {
    innermost.set(this)
  }

  fun close() {
    isClosed = true
    scope.close()
    var top = innermost.get()
    while (top != null && top.isClosed) {
      top = top.below
    }
    innermost.set(top)
  }

  companion object {
    private val innermost = ThreadLocal<Attachment?>()

    fun closeEnded() {
      while (true) {
        val top = innermost.get()
        if (top == null || !top.element.hasEnded) {
          return
        }
        top.close()
      }
    }
  }
}
