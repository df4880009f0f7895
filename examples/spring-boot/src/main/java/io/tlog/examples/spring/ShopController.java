package io.tlog.examples.spring;

import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

@RestController
class ShopController {
  private static final Logger log = LoggerFactory.getLogger(ShopController.class);

  private final Purchases purchases;

  ShopController(Purchases purchases) {
    this.purchases = purchases;
  }

  @PostMapping("/purchases/{item}")
  long buy(@PathVariable("item") String item) {
    log.debug("buying {}", item);
    Purchase purchase = new Purchase();
    purchase.item = item;
    long id = purchases.save(purchase).id;
    log.info("bought {} as purchase {}", item, id);
    return id;
  }

  @GetMapping("/purchases/{id}")
  String item(@PathVariable("id") long id) {
    log.debug("looking for purchase {}", id);
    return purchases.findById(id).orElseThrow().item;
  }
}
