"""Made-up but ordinary terms for two real shops. Money is in euros, and amounts are in grams.

They were chosen before any result was seen. Do not adjust them to move one.
"""

from dataclasses import dataclass

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


@dataclass(frozen=True)
class Product:
    price: float
    shelf_life: int
    recipe: dict[str, int]


@dataclass(frozen=True)
class Ingredient:
    cost_per_kg: float
    shelf_life: int | None
    pack: int
    lead_days: int
    order_days: str


@dataclass(frozen=True)
class Menu:
    products: dict[str, Product]
    ingredients: dict[str, Ingredient]

    def cost(self, item: str) -> float:
        if item in self.ingredients:
            return self.ingredients[item].cost_per_kg / 1000
        return sum(self.cost(part) * grams for part, grams in self.products[item].recipe.items())

    def items_csv(self) -> str:
        lines = ["item,unit,price,cost,shelf_life,pack,lead_days,order_days"]
        lines += [f"{name},pc,{p.price},,{p.shelf_life},,," for name, p in self.products.items()]
        lines += [
            f"{name},g,,{self.cost(name):g},{i.shelf_life or ''},"
            f"{i.pack},{i.lead_days},{i.order_days}"
            for name, i in self.ingredients.items()
        ]
        return "\n".join(lines)

    def recipes_csv(self) -> str:
        lines = [
            f"{name},{part},{grams}"
            for name, product in self.products.items()
            for part, grams in product.recipe.items()
        ]
        return "\n".join(["item,ingredient,amount", *lines])


MENUS = {
    "restaurant": Menu(
        {
            "calamari": Product(9.5, 1, {"seafood": 200, "vegetables": 100, "oil": 40}),
            "fish": Product(12.5, 1, {"seafood": 280, "vegetables": 150, "rice": 80}),
            "shrimp": Product(11, 1, {"seafood": 220, "vegetables": 100, "rice": 80, "oil": 20}),
            "steak": Product(12.5, 1, {"meat": 300, "vegetables": 150, "oil": 20}),
            "chicken": Product(9, 2, {"poultry": 300, "vegetables": 150, "rice": 80, "oil": 20}),
            "lamb": Product(12, 2, {"meat": 250, "vegetables": 150, "rice": 80}),
            "koefte": Product(9, 3, {"meat": 150, "poultry": 50, "vegetables": 100, "rice": 80}),
        },
        {
            "seafood": Ingredient(14, 4, 1000, 1, "Mon Wed Fri"),
            "poultry": Ingredient(7, 5, 2500, 1, "Mon Wed Fri"),
            "meat": Ingredient(15, 7, 2000, 1, "Mon Thu"),
            "vegetables": Ingredient(3, 5, 5000, 1, "Mon Wed Fri"),
            "rice": Ingredient(2, None, 10000, 2, "Mon Thu"),
            "oil": Ingredient(6, None, 5000, 2, "Mon Thu"),
        },
    ),
    "bakery_chain": Menu(
        {
            "P101": Product(0.55, 1, {"flour": 60, "butter": 12, "milk": 30}),
            "P109": Product(
                2.4, 3, {"flour": 40, "butter": 30, "milk": 30, "fruit": 100, "sugar": 30}
            ),
            "P110": Product(
                1.5, 2, {"flour": 60, "butter": 35, "milk": 40, "fruit": 30, "sugar": 20}
            ),
        },
        {
            "flour": Ingredient(0.9, None, 25000, 2, "Mon Thu"),
            "sugar": Ingredient(1.2, None, 10000, 2, "Mon Thu"),
            "butter": Ingredient(8, 30, 2500, 1, "Mon Thu"),
            "milk": Ingredient(1.1, 7, 5000, 1, "Mon Thu"),
            "fruit": Ingredient(5, 4, 2000, 1, "Mon Wed Fri"),
        },
    ),
}
